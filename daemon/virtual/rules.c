#include "virtual/rules.h"

#include <string.h>

void rules_demand(struct rules *rules, bool kept, const char *rule)
{
	if (kept || rules->count == COUNT_OF(rules->broken))
		return;
	for (size_t i = 0; i < rules->count; i++)
		if (strcmp(rules->broken[i], rule) == 0)
			return;
	rules->broken[rules->count++] = rule;
}

void rules_expect(struct rules *rules, bool kept, const char *rule)
{
	rules_demand(rules, kept || rules->disturbed, rule);
}
