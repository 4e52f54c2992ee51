#include "proto/problem.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

#include "proto/utf8.h"

static void compose(struct problem *why, const char *first, const char *second)
{
	char joined[2 * sizeof why->message];
	snprintf(joined, sizeof joined, "%s%s%s", first, first[0] ? ": " : "", second);
	utf8_printable(why->message, sizeof why->message, joined);
}

PRINTF_LIKE(3, 0)
static void fill(struct problem *why, const char *field, const char *format, va_list arguments)
{
	char text[sizeof why->message];
	char printable_field[sizeof why->field];

	/* Through copies, since either may be part of `why`. */
	vsnprintf(text, sizeof text, format, arguments);
	utf8_printable(printable_field, sizeof printable_field, field);
	snprintf(why->field, sizeof why->field, "%s", printable_field);
	compose(why, why->field, text);
}

int problem_set(struct problem *why, int error, const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	fill(why, "", format, arguments);
	va_end(arguments);
	return -error;
}

int problem_in_field(struct problem *why, int error, const char *field, const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	fill(why, field, format, arguments);
	va_end(arguments);
	return -error;
}

int problem_prefix(struct problem *why, int result, const char *format, ...)
{
	char context[sizeof why->message];
	va_list arguments;
	va_start(arguments, format);
	vsnprintf(context, sizeof context, format, arguments);
	va_end(arguments);
	compose(why, context, why->message);
	return result;
}

int problem_no_memory(struct problem *why)
{
	return problem_set(why, ENOMEM, "out of memory");
}
