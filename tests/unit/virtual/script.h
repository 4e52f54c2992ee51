/*
 * Drives a virtual panel from text, so that a test reads like a datasheet. Words:
 *
 *   +vdd -vdd       raise or lower vdd, vcc, reset, dc, cs, strobe or read
 *   100ms 3us 60ns  let time pass
 *   [AE 81 7F]      SPI bytes with D/C low; FF*128 repeats a byte
 *   {FF 00}         SPI bytes with D/C high, which then falls again
 *   <3C 00 AE>      an I2C message, address first
 *   =A5             put a byte on D0 to D7
 *   glitch disturb
 */
#pragma once

#include "virtual/virtual_panel.h"

#define WIRE(pin) (1u << PIN_##pin)

struct script {
	struct virtual_panel *panel;
	nsec_t now;
	uint32_t spi_hz;
	bool acknowledged; /* the last I2C message */
};

/* Both abort on a mistake in the test. */
struct script script_start(const struct virtual_module *module, enum virtual_interface interface,
			   unsigned wired);
void script_run(struct script *script, const char *text);
