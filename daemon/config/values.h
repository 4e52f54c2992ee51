/* Values of profile keys that need more care than proto/units.h takes. Each fails with -EINVAL. */
#pragma once

#include "config/model.h"

/* "3f", "0x3F", "3Fh". Digits alone are refused where decimal would give another number. */
int values_parse_register(const char *text, int *byte, struct problem *why);

/* `*address` comes in as the profile's, or 0. */
int values_parse_address(const char *text, int *address, struct problem *why);

/* A bus's clock. A rate so low that its unit must have been left out is refused. */
int values_parse_clock(const char *text, int *hertz, struct problem *why);

int values_parse_logic_voltage(const char *text, int *is_low, struct problem *why);
int values_parse_buses(const char *text, struct model_facts *facts, struct problem *why);
