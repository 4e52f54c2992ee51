#include "scene/template.h"

#include <errno.h>
#include <string.h>

/* Copies plain text to `*out` up to the next value, and reads that. Returns 1, or 0 at the end. */
static int next_value(const char **template, char **out, struct live_name *name,
		      struct problem *why)
{
	const char *at = *template;

	while (*at && (at[0] != '{' || at[1] == '{')) {
		*(*out)++ = *at;
		at += (*at == '{' || *at == '}') && at[1] == *at ? 2 : 1;
	}
	**out = '\0';
	if (!*at)
		return 0;

	const char *end = strchr(at, '}');
	if (!end)
		return problem_set(why, EINVAL,
				   "a { is never closed; write {{ for the brace itself");
	*template = end + 1;
	return live_parse(at + 1, (size_t)(end - at - 1), name, why) < 0 ? -EINVAL : 1;
}

int template_check(const char *template, struct problem *why)
{
	char plain[TEMPLATE_MOST_BYTES + 1], *out = plain;
	struct live_name name;
	int result, count = 0;

	while ((result = next_value(&template, &out, &name, why)) > 0)
		if (++count > TEMPLATE_MOST_VALUES)
			return problem_set(why, EINVAL,
					   "has more than %d live values; share them among items",
					   TEMPLATE_MOST_VALUES);
	return result;
}

void template_fill(const char *template, struct live *live, struct live_moment *moment,
		   char out[TEMPLATE_TEXT_BYTES])
{
	struct live_name name;
	struct problem why;

	while (next_value(&template, &out, &name, &why) > 0) {
		live_text(live, &name, moment, out);
		out += strlen(out);
	}
}
