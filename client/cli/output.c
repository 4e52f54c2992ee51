#include "client/cli/output.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "client/cli/arguments.h"
#include "proto/utf8.h"

enum { LINE_BYTES = 2048 };

const struct option_spec output_json_options[] = {
	{ "json", NULL, "print the daemon's reply as JSON" },
	{ 0 },
};

PRINTF_LIKE(3, 0)
static void print_inert(FILE *out, const char *prefix, const char *format, va_list arguments)
{
	char line[LINE_BYTES], printable[LINE_BYTES];

	vsnprintf(line, sizeof(line), format, arguments);
	fprintf(out, "%s%s\n", prefix, utf8_printable(printable, sizeof(printable), line));
}

void output_line(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	print_inert(stdout, "", format, arguments);
	va_end(arguments);
}

void output_notice(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	print_inert(stderr, "oledctl: ", format, arguments);
	va_end(arguments);
}

int output_json(const void *result, struct problem *why)
{
	char *json = olectl_result_json(result);
	uint32_t character;

	if (!json)
		return problem_no_memory(why);

	/* cJSON escapes C0 alone. The other controls can only be in strings, too. */
	size_t size = strlen(json), length;
	for (size_t at = 0; (length = utf8_decode(json + at, size - at, &character));
	     at += length) {
		if (utf8_is_control(character))
			printf("\\u%04x", (unsigned)character);
		else
			fwrite(json + at, 1, length, stdout);
	}
	putchar('\n');
	free(json);
	return 0;
}

int output_result(const struct invocation *call, void *result, void (*print)(const void *result),
		  struct problem *why)
{
	int error = 0;

	if (arguments_option(call, "json"))
		error = output_json(result, why);
	else
		print(result);
	olectl_result_free(result);
	return error;
}

bool output_is_lit(const struct olectl_picture *picture, int x, int y)
{
	return y < picture->height &&
	       (picture->bits[y * picture->stride + x / 8] & (0x80 >> x % 8));
}

void output_frame_edge(int width, bool top)
{
	fputs(top ? "┌" : "└", stdout);
	for (int x = 0; x < width; x++)
		fputs("─", stdout);
	puts(top ? "┐" : "┘");
}

void output_picture(const struct olectl_picture *picture)
{
	static const char *const blocks[2][2] = { { " ", "▄" }, { "▀", "█" } };

	output_frame_edge(picture->width, true);
	for (int y = 0; y < picture->height; y += 2) {
		fputs("│", stdout);
		for (int x = 0; x < picture->width; x++)
			fputs(blocks[output_is_lit(picture, x, y)]
				    [output_is_lit(picture, x, y + 1)],
			      stdout);
		puts("│");
	}
	output_frame_edge(picture->width, false);
}

int output_flush(struct problem *why)
{
	if (fflush(stdout) == 0 && !ferror(stdout))
		return 0;
	return problem_set(why, EIO, "cannot write to standard output: %s", strerror(errno));
}
