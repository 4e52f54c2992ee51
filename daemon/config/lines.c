#include "config/lines.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "config/model.h"
#include "proto/units.h"

#define ON(kind) (1U << (kind))
#define PARALLEL (ON(BUS_6800) | ON(BUS_8080))
#define ANY_BUS (ON(BUS_I2C) | ON(BUS_SPI) | PARALLEL)

const char *const lines_keys[] = {
	"vdd", "vcc", "reset", "dc", "cs", "e",  "rw", "wr",          "rd",          "d0",
	"d1",  "d2",  "d3",    "d4", "d5", "d6", "d7", "button_wake", "button_next", NULL,
};

/* In the order of lines_keys. Roles from LINE_ROLES on are buttons. */
static const struct {
	int role;
	unsigned allowed, needed; /* buses */
} uses[] = {
	{ LINE_VDD, ANY_BUS, 0 },
	{ LINE_VCC, ANY_BUS, 0 },
	{ LINE_RESET, ANY_BUS, 0 },
	{ LINE_DC, ANY_BUS, ON(BUS_SPI) | PARALLEL },
	{ LINE_CS, ANY_BUS, 0 },
	{ LINE_STROBE, ON(BUS_6800), ON(BUS_6800) },
	{ LINE_READ, ON(BUS_6800), 0 },
	{ LINE_STROBE, ON(BUS_8080), ON(BUS_8080) },
	{ LINE_READ, ON(BUS_8080), 0 },
	{ LINE_D0, PARALLEL, PARALLEL },
	{ LINE_D0 + 1, PARALLEL, PARALLEL },
	{ LINE_D0 + 2, PARALLEL, PARALLEL },
	{ LINE_D0 + 3, PARALLEL, PARALLEL },
	{ LINE_D0 + 4, PARALLEL, PARALLEL },
	{ LINE_D0 + 5, PARALLEL, PARALLEL },
	{ LINE_D0 + 6, PARALLEL, PARALLEL },
	{ LINE_D0 + 7, PARALLEL, PARALLEL },
	{ LINE_ROLES + BUTTON_WAKE, ANY_BUS, 0 },
	{ LINE_ROLES + BUTTON_NEXT, ANY_BUS, 0 },
};

static bool cut_inverted(char *text)
{
	static const char word[] = "inverted";
	size_t size = strlen(text);

	if (size < sizeof word || !strchr(" \t,", text[size - sizeof word]) ||
	    strcasecmp(text + size - strlen(word), word) != 0)
		return false;
	for (size -= strlen(word); size && strchr(" \t,", text[size - 1]); size--)
		text[size - 1] = '\0';
	return true;
}

static int copy_name(char *out, size_t size, const char *name, struct problem *why)
{
	if (!name[0] || strlen(name) >= size || strcasecmp(name, "inverted") == 0)
		return problem_set(
			why, EINVAL,
			"write a line's name or CHIP:OFFSET, as in GPIO25 or gpiochip0:25; `gpioinfo` lists them");
	snprintf(out, size, "%s", name);
	return 0;
}

static int parse_spec(const char *value, struct line_spec *spec, struct problem *why)
{
	static const char *const unwired[] = { "none", "no", "-1", NULL };
	char text[256];

	memset(spec, 0, sizeof *spec);
	if (ini_word(value, unwired, why) >= 0)
		return 0;
	if (snprintf(text, sizeof text, "%s", value) >= (int)sizeof text)
		return problem_set(why, EINVAL,
				   "that is too long for a line; `gpioinfo` lists them");

	spec->inverted = cut_inverted(text);
	if (text[0] && !text[strspn(text, "0123456789")])
		return problem_set(
			why, EINVAL,
			"%.8s could be a header pin or a line; write GPIO%.8s, or CHIP:%.8s", text,
			text, text);
	char *colon = strrchr(text, ':');
	if (!colon)
		return copy_name(spec->name, sizeof spec->name, text, why);

	int offset = 0;
	*colon = '\0';
	if (units_parse_int(ini_trim(colon + 1), 0, 65535, &offset, why) < 0)
		return problem_prefix(why, -EINVAL, "write CHIP:OFFSET, then inverted if it is");
	spec->offset = (unsigned)offset;
	return copy_name(spec->chip, sizeof spec->chip, ini_trim(text), why);
}

static int parse_line(const struct section *section, size_t key, struct panel_config *panel,
		      struct problem *why)
{
	const struct ini_entry *entry = section_find(section, lines_keys[key]);
	struct wiring *wiring = &panel->wiring;
	const char *bus = model_bus_names[wiring->kind];
	int role = uses[key].role;
	struct line_spec *spec =
		role < LINE_ROLES ? &wiring->lines[role] : &panel->buttons[role - LINE_ROLES];
	bool needed = uses[key].needed & ON(wiring->kind);

	if (!(uses[key].allowed & ON(wiring->kind)))
		return entry ? ini_refuse(entry, why, "the %s bus has no such line; remove this",
					  bus)
			     : 0;
	if (entry && parse_spec(entry->value, spec, why) < 0)
		return ini_blame(entry, -EINVAL, why);
	if (!entry && wiring->is_virtual && (needed || role <= LINE_RESET || role == LINE_READ))
		snprintf(spec->name, sizeof spec->name, "%s of %.50s", lines_keys[key],
			 panel->name);
	if (needed && !line_spec_is_wired(spec))
		return ini_refuse(entry ? entry : section->header, why,
				  "the %s bus needs the line %s, as in %s = GPIO24", bus,
				  lines_keys[key], lines_keys[key]);
	return 0;
}

int lines_parse(const struct section *section, struct panel_config *panel, struct problem *why)
{
	for (size_t key = 0; lines_keys[key]; key++)
		if (parse_line(section, key, panel, why) < 0)
			return -EINVAL;
	return lines_check_sharing(section, section, why);
}

static const struct ini_entry *find_wired(const struct section *section, size_t key,
					  struct line_spec *spec)
{
	const struct ini_entry *entry = section_find(section, lines_keys[key]);
	struct problem checked_before;

	if (!entry || parse_spec(entry->value, spec, &checked_before) < 0)
		return NULL;
	return line_spec_is_wired(spec) ? entry : NULL;
}

static const char *chip_name(const struct line_spec *spec)
{
	return strncmp(spec->chip, "/dev/", 5) == 0 ? spec->chip + 5 : spec->chip;
}

/* As far as the text tells. Other names for one line are found when it is requested. */
static bool is_same_line(const struct line_spec *a, const struct line_spec *b)
{
	return strcasecmp(a->name, b->name) == 0 && strcmp(chip_name(a), chip_name(b)) == 0 &&
	       a->offset == b->offset;
}

static int check_line(const struct section *section, size_t key, const struct section *earlier,
		      struct problem *why)
{
	struct line_spec spec, other;
	const struct ini_entry *entry = find_wired(section, key, &spec);

	for (size_t other_key = 0; entry && lines_keys[other_key]; other_key++) {
		const struct ini_entry *first = find_wired(earlier, other_key, &other);
		if (!first || first->line >= entry->line || !is_same_line(&spec, &other))
			continue;
		if (key != other_key || uses[key].role > LINE_DC)
			return ini_refuse(entry, why, "%s is used twice: it is %s on line %d; %s",
					  entry->value, first->key, first->line,
					  key == other_key
						  ? "panels can share only vdd, vcc, reset and dc"
						  : "give each its own");
		if (spec.inverted != other.inverted || strcmp(spec.name, other.name) != 0 ||
		    strcmp(spec.chip, other.chip) != 0)
			return ini_refuse(entry, why,
					  "shares its line with line %d, so write \"%s\" here too",
					  first->line, first->value);
	}
	return 0;
}

int lines_check_sharing(const struct section *section, const struct section *earlier,
			struct problem *why)
{
	for (size_t key = 0; lines_keys[key]; key++)
		if (check_line(section, key, earlier, why) < 0)
			return -EINVAL;
	return 0;
}
