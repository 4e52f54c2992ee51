#include "proto/json.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/quota.h"
#include "proto/utf8.h"

enum { NUMBER_MAX_BYTES = 60 }; /* cJSON reads no more than 63 */

struct key {
	uint64_t hash;
	size_t offset;
};

struct scanner {
	const char *text;
	size_t size, at;
	int depth, values, max_values;
	struct problem *why;

	/* The keys of all the objects that are open. */
	struct key *keys;
	size_t key_count, key_capacity;

	/* For json_locate(): what is left of the field below the present value, or NULL. */
	const char *wanted;
	size_t found;
};

static int scan_value(struct scanner *scanner);

static void position(const char *text, size_t offset, int *line, int *column)
{
	*line = *column = 1;
	for (size_t i = 0; i < offset; i++) {
		if (text[i] == '\n') {
			++*line;
			*column = 1;
		} else if ((text[i] & 0xc0) != 0x80) {
			++*column;
		}
	}
}

static int refuse(struct scanner *scanner, const char *reason)
{
	if (scanner->at >= scanner->size)
		reason = "the JSON ends too soon; close every string, [ and {";
	return problem_set(scanner->why, EBADMSG, "%s", reason);
}

static int peek(const struct scanner *scanner)
{
	return scanner->at < scanner->size ? (uint8_t)scanner->text[scanner->at] : 0;
}

static bool take(struct scanner *scanner, const char *expected)
{
	size_t size = strlen(expected);
	if (size > scanner->size - scanner->at ||
	    memcmp(scanner->text + scanner->at, expected, size) != 0)
		return false;
	scanner->at += size;
	return true;
}

static void skip_space(struct scanner *scanner)
{
	while (peek(scanner) && strchr(" \t\r\n", peek(scanner)))
		scanner->at++;
}

static bool take_digits(struct scanner *scanner)
{
	size_t start = scanner->at;
	while (isdigit(peek(scanner)))
		scanner->at++;
	return scanner->at > start;
}

static int scan_number(struct scanner *scanner)
{
	size_t start = scanner->at;
	take(scanner, "-");
	bool valid = take(scanner, "0") ? !take_digits(scanner) : take_digits(scanner);
	if (take(scanner, "."))
		valid &= take_digits(scanner);
	bool has_exponent = take(scanner, "e") || take(scanner, "E");
	if (has_exponent) {
		if (!take(scanner, "+"))
			take(scanner, "-");
		valid &= take_digits(scanner);
	}

	size_t end = scanner->at;
	char number[NUMBER_MAX_BYTES + 1] = "";
	memcpy(number, scanner->text + start, LESSER(end - start, NUMBER_MAX_BYTES));
	scanner->at = start;
	if (!valid)
		return refuse(scanner, "not a JSON number; write it as 7, -0.5 or 1e3");
	if (end - start > NUMBER_MAX_BYTES || (has_exponent && !isfinite(strtod(number, NULL))))
		return refuse(scanner, "this number is too large or too long");
	scanner->at = end;
	return 0;
}

static bool take_code_unit(struct scanner *scanner, uint32_t *unit)
{
	char digits[5] = "";
	if (!take(scanner, "\\u"))
		return false;
	for (int i = 0; i < 4 && isxdigit(peek(scanner)); i++)
		digits[i] = scanner->text[scanner->at++];
	*unit = (uint32_t)strtoul(digits, NULL, 16);
	return digits[3] != '\0';
}

static int scan_escape(struct scanner *scanner, uint32_t *character)
{
	static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
	uint32_t low = 0;

	scanner->at++;
	const char *letter = peek(scanner) ? strchr(letters, peek(scanner)) : NULL;
	if (letter) {
		*character = (uint8_t)meanings[letter - letters];
		scanner->at++;
		return 0;
	}
	scanner->at--;
	if (!take_code_unit(scanner, character))
		return refuse(scanner, "not a JSON escape; write a backslash as \\\\");
	if (*character == 0)
		return refuse(scanner, "a string cannot hold \\u0000; leave it out");
	if (*character < 0xd800 || *character >= 0xe000)
		return 0;
	if (*character >= 0xdc00 || !take_code_unit(scanner, &low) || (low & 0xfc00) != 0xdc00)
		return refuse(scanner, "half of a surrogate pair; send both halves, or UTF-8");
	*character = 0x10000 + ((*character & 0x3ff) << 10 | (low & 0x3ff));
	return 0;
}

static int scan_character(struct scanner *scanner, uint32_t *character)
{
	if (peek(scanner) == '\\')
		return scan_escape(scanner, character);
	if (peek(scanner) < 0x20)
		return refuse(
			scanner,
			"a control character in a string; close the string, or write \\n or \\t");
	size_t length =
		utf8_decode(scanner->text + scanner->at, scanner->size - scanner->at, character);
	scanner->at += length;
	return length ? 0 : refuse(scanner, "this text is not UTF-8; save or send it as UTF-8");
}

/* Bitmaps are long runs of these. */
static void skip_plain_characters(struct scanner *scanner)
{
	const char *at = scanner->text + scanner->at, *end = scanner->text + scanner->size;
	while (at < end && (signed char)*at >= 0x20 && *at != '"' && *at != '\\')
		at++;
	scanner->at = (size_t)(at - scanner->text);
}

/* The hash (FNV-1a) is of the characters, so that an escape does not hide a repeated key. */
static int scan_string(struct scanner *scanner, uint64_t *hash)
{
	scanner->at++;
	for (;;) {
		if (!hash)
			skip_plain_characters(scanner);
		if (take(scanner, "\""))
			return 0;
		uint32_t character = 0;
		int result = scan_character(scanner, &character);
		if (result < 0)
			return result;
		if (hash)
			*hash = (*hash ^ character) * 0x100000001b3;
	}
}

static int scan_key(struct scanner *scanner)
{
	if (peek(scanner) != '"')
		return refuse(scanner,
			      "expected a field name in double quotes (no comma before })");
	if (scanner->key_count == scanner->key_capacity) {
		size_t capacity = scanner->key_capacity * 2 + 32;
		struct key *keys = reallocarray(scanner->keys, capacity, sizeof *keys);
		if (!keys)
			return problem_no_memory(scanner->why);
		scanner->keys = keys;
		scanner->key_capacity = capacity;
	}
	struct key *key = &scanner->keys[scanner->key_count++];
	*key = (struct key){ 0xcbf29ce484222325, scanner->at };
	return scan_string(scanner, &key->hash);
}

static int compare_keys(const void *first, const void *second)
{
	const struct key *a = first, *b = second;
	if (a->hash != b->hash)
		return a->hash < b->hash ? -1 : 1;
	return a->offset < b->offset ? -1 : 1;
}

static int close_object(struct scanner *scanner, size_t first_key)
{
	struct key *keys = scanner->keys + first_key;
	size_t count = scanner->key_count - first_key;

	scanner->key_count = first_key;
	qsort(keys, count, sizeof *keys, compare_keys);
	for (size_t i = 1; i < count; i++) {
		if (keys[i].hash != keys[i - 1].hash)
			continue;
		scanner->at = keys[i].offset;
		const char *name = scanner->text + scanner->at + 1;
		const char *end = memchr(name, '"', scanner->size - scanner->at - 1);
		return problem_set(scanner->why, EBADMSG, "\"%.*s\" is given twice; keep one",
				   (int)LESSER(end - name, 64), name);
	}
	return 0;
}

/* Scans a child of the present value. `step` is how a field spells it: "text" or "[2]". */
static int scan_child(struct scanner *scanner, size_t start, const char *step, size_t step_size)
{
	const char *wanted = scanner->wanted;
	bool on_the_way =
		wanted && strncmp(wanted, step, step_size) == 0 && strchr(".[", wanted[step_size]);

	scanner->wanted = NULL;
	if (on_the_way) {
		scanner->found = start;
		scanner->wanted = wanted + step_size + (wanted[step_size] == '.');
	}
	int result = scan_value(scanner);
	scanner->wanted = wanted;
	return result;
}

static int scan_member(struct scanner *scanner)
{
	size_t start = scanner->at;
	int result = scan_key(scanner);
	if (result < 0)
		return result;

	size_t name_size = scanner->at - start - 2;
	skip_space(scanner);
	if (!take(scanner, ":"))
		return refuse(scanner, "expected : after the field name");
	return scan_child(scanner, start, scanner->text + start + 1, name_size);
}

static int scan_element(struct scanner *scanner, int index)
{
	char step[16] = "";
	if (scanner->wanted)
		snprintf(step, sizeof step, "[%d]", index);
	return scan_child(scanner, scanner->at, step, strlen(step));
}

static int scan_container(struct scanner *scanner, bool is_object)
{
	const char *end = is_object ? "}" : "]";
	size_t first_key = scanner->key_count;

	if (scanner->depth == LIMIT_REQUEST_DEPTH)
		return problem_set(scanner->why, E2BIG, "nested deeper than the limit of %d levels",
				   LIMIT_REQUEST_DEPTH);
	scanner->at++;
	skip_space(scanner);
	if (take(scanner, end))
		return 0;

	scanner->depth++;
	int index = 0;
	do {
		skip_space(scanner);
		int result = is_object ? scan_member(scanner) : scan_element(scanner, index++);
		if (result < 0)
			return result;
		skip_space(scanner);
	} while (take(scanner, ","));
	scanner->depth--;

	if (!take(scanner, end))
		return refuse(scanner, is_object ? "expected , or }" : "expected , or ]");
	return is_object ? close_object(scanner, first_key) : 0;
}

static int scan_value(struct scanner *scanner)
{
	skip_space(scanner);
	if (++scanner->values > scanner->max_values)
		return problem_set(scanner->why, E2BIG, "more than the limit of %d values",
				   scanner->max_values);

	int first = peek(scanner);
	if (first == '{' || first == '[')
		return scan_container(scanner, first == '{');
	if (first == '"')
		return scan_string(scanner, NULL);
	if (first == '-' || isdigit(first))
		return scan_number(scanner);
	if (take(scanner, "true") || take(scanner, "false") || take(scanner, "null"))
		return 0;
	return refuse(
		scanner,
		"expected a JSON value (text in double quotes, no comments, no comma before ])");
}

static int scan_all(struct scanner *scanner)
{
	int result = scan_value(scanner);
	free(scanner->keys);
	if (result < 0)
		return result;
	skip_space(scanner);
	return scanner->at == scanner->size ? 0 : refuse(scanner, "more text after the JSON's end");
}

int json_parse(const char *text, size_t size, cJSON **value, struct problem *why)
{
	if (size > LIMIT_REQUEST_BYTES)
		return problem_set(why, E2BIG, "longer than the limit of %d bytes (1 MiB)",
				   LIMIT_REQUEST_BYTES);
	return json_parse_stored(text, size, LIMIT_REQUEST_VALUES, value, why);
}

int json_parse_stored(const char *text, size_t size, int max_values, cJSON **value,
		      struct problem *why)
{
	struct scanner scanner = {
		.text = text, .size = size, .max_values = max_values, .why = why
	};
	int result = scan_all(&scanner);
	if (result < 0) {
		int line, column;
		position(text, scanner.at, &line, &column);
		return problem_prefix(why, result, "line %d, column %d", line, column);
	}
	*value = cJSON_ParseWithLength(text, size);
	return *value ? 0 : problem_no_memory(why);
}

void json_locate(const char *text, size_t size, const char *field, int *line, int *column)
{
	struct problem ignored;
	struct scanner scanner = {
		.text = text,
		.size = size,
		.max_values = LIMIT_REQUEST_VALUES,
		.why = &ignored,
		.wanted = field,
	};
	scan_all(&scanner);
	position(text, scanner.found, line, column);
}
