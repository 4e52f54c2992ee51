#include "config/values.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/units.h"

enum { FIRST_ADDRESS = 0x08, LAST_ADDRESS = 0x77, SLOWEST_HZ = 1000 };

/* -1 unless `text` is a number that reads differently in decimal and in hexadecimal. */
static long as_decimal(const char *text)
{
	long number = text[strspn(text, "0123456789")] ? 0 : strtol(text, NULL, 10);

	return number >= 10 && number <= UINT8_MAX ? number : -1;
}

static int refuse_decimal(const char *text, struct problem *why)
{
	long number = as_decimal(text);

	if (number >= 100)
		return problem_set(why, EINVAL, "bytes are hexadecimal; write %ld as 0x%02lx",
				   number, number);
	return problem_set(why, EINVAL,
			   "%ld could be decimal or hexadecimal; write 0x%02lx or 0x%ld", number,
			   number, number);
}

int values_parse_register(const char *text, int *byte, struct problem *why)
{
	uint8_t value = 0;
	int result = as_decimal(text) < 0 ? units_parse_byte(text, &value, why)
					  : refuse_decimal(text, why);

	*byte = value;
	return result;
}

/* i2cdetect prints bare hexadecimal, and datasheets often the address shifted left. */
int values_parse_address(const char *text, int *address, struct problem *why)
{
	long decimal = as_decimal(text);
	uint8_t byte = 0;

	if (decimal == 0x3c || decimal == 0x3d || decimal == 0x30)
		return refuse_decimal(text, why);
	int result = units_parse_byte(text, &byte, why);
	if (result < 0)
		return problem_set(why, EINVAL, "\"%.64s\" is no I2C address; write it as 0x3c",
				   text);
	if (byte < FIRST_ADDRESS || byte >> 1 > LAST_ADDRESS)
		return problem_set(why, EINVAL, "0x%02x is reserved; most panels have 0x3c", byte);
	if (byte > LAST_ADDRESS || byte == 2 * *address)
		return problem_set(
			why, EINVAL,
			"0x%02x is the address with its write bit; Linux takes seven bits, so write 0x%02x",
			byte, byte >> 1);
	*address = byte;
	return 0;
}

int values_parse_clock(const char *text, int *hertz, struct problem *why)
{
	uint32_t rate = 0;
	int result = units_parse_hertz(text, &rate, why);

	*hertz = (int)rate;
	if (result == 0 && rate < SLOWEST_HZ)
		return problem_set(why, EINVAL,
				   "%d Hz is too slow; give the unit, as in 400kHz or 8MHz",
				   *hertz);
	return result;
}

int values_parse_logic_voltage(const char *text, int *is_low, struct problem *why)
{
	static const char *const words[] = { "2.8", "1.8", "2.8V", "1.8V", "2.8 V", "1.8 V", NULL };
	int index = ini_word(text, words, why);

	*is_low = index % 2 == 1;
	return index < 0 ? problem_set(why, EINVAL, "write 2.8 (also for 3.3 V) or 1.8") : 0;
}

static int add_bus(const char *word, struct model_facts *facts, struct problem *why)
{
	int kind = ini_word(word, model_bus_names, why);

	if (kind < 0)
		return kind;
	for (size_t i = 0; i < facts->bus_count; i++)
		if (facts->buses[i] == (enum bus_kind)kind)
			return 0;
	facts->buses[facts->bus_count++] = (enum bus_kind)kind;
	return 0;
}

int values_parse_buses(const char *text, struct model_facts *facts, struct problem *why)
{
	static const char gaps[] = ", \t";

	facts->bus_count = 0;
	while (*(text += strspn(text, gaps))) {
		size_t size = strcspn(text, gaps);
		char word[32];

		snprintf(word, sizeof word, "%.*s", (int)LESSER(size, sizeof word - 1), text);
		if (add_bus(word, facts, why) < 0)
			return -EINVAL;
		text += size;
	}
	return facts->bus_count ? 0 : problem_set(why, EINVAL, "name i2c, spi, 6800 or 8080");
}
