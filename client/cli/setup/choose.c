#include "client/cli/setup/choose.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "client/cli/output.h"
#include "client/cli/setup/daemon.h"
#include "client/cli/setup/survey.h"
#include "proto/units.h"

static int take_survey(struct survey *survey, const struct plan *plan, struct problem *why)
{
	struct survey_scope scope = { plan_get(plan, "bus"), plan_get(plan, "device"), 0 };
	const char *address = plan_get(plan, "address");

	if (address && units_parse_byte(address, &scope.address, why) < 0)
		return problem_prefix(why, -USAGE, "--address");
	if (!address || survey_probes(scope.address))
		survey_take(survey, &scope);
	else if (!scope.device || !plan_get(plan, "model"))
		return problem_set(
			why, USAGE,
			"setup looks only at 0x3c, 0x3d and 0x30 (a module marked 0x78 has 0x3c); "
			"for another address, give --device and --model too");
	return 0;
}

int choose_list_places(const struct plan *plan, struct problem *why)
{
	struct survey survey;

	return take_survey(&survey, plan, why);
}

static int ask_for_place(const struct survey *survey, struct problem *why)
{
	struct choice choices[SURVEY_MAX_PLACES];

	for (int i = 0; i < survey->count; i++) {
		const struct place *place = &survey->places[i];

		snprintf(choices[i].word, sizeof(choices[i].word), "%s", basename(place->device));
		snprintf(choices[i].text, sizeof(choices[i].text),
			 place->address ? "I2C, at 0x%02x" : "SPI", place->address);
	}
	return ask_choice("Where is the panel?", choices, survey->count,
			  survey->places[0].address ? 0 : ASK_NO_DEFAULT, why);
}

/* One panel that answered; or the only SPI device, if SPI was asked for. */
static int only_place(const struct survey *survey, const struct plan *plan, struct problem *why)
{
	bool is_alone =
		survey->count == 1 || (survey->places[0].address && !survey->places[1].address);

	if (is_alone && (survey->places[0].address || plan_is(plan, "bus", "spi")))
		return 0;
	return problem_set(
		why, ENOTUNIQ,
		"cannot tell where the panel is: name it with --device, and --address on I2C");
}

int choose_place(struct plan *plan, bool may_ask, struct problem *why)
{
	struct survey survey = { 0 };
	int result = take_survey(&survey, plan, why);

	if (result < 0 ||
	    (survey.count == 0 && plan_get(plan, "device") && plan_get(plan, "model")))
		return result;
	if (survey.count == 0)
		return problem_set(
			why, ENODEV,
			"no panel was found: enable its bus, and check VCC, GND, SDA and SCL; "
			"for a module that cannot answer, give --device and --model");

	bool was_named = plan_get(plan, "device") && survey.count == 1;
	result = may_ask && !was_named ? ask_for_place(&survey, why)
				       : only_place(&survey, plan, why);
	if (result < 0)
		return result;

	const struct place *place = &survey.places[result];
	if (place->model && !plan_get(plan, "model"))
		plan_set(plan, "model", "%s", place->model);
	plan_set(plan, "bus", "%s", place->bus);
	plan_set(plan, "device", "%s", place->device);
	if (place->address)
		plan_set(plan, "address", "0x%02x", place->address);
	return 0;
}

int choose_model(struct plan *plan, const char *config, struct problem *why)
{
	struct models *models = malloc(sizeof(*models));

	if (!models)
		return problem_no_memory(why);

	int result = daemon_list_models(config, plan_get(plan, "bus"), models, why);
	if (result == 0)
		result = ask_choice("Which module is it?", models->choices, models->count,
				    ASK_NO_DEFAULT, why);
	if (result >= 0)
		plan_set(plan, "model", "%s", models->choices[result].word);
	free(models);
	return LESSER(result, 0);
}

static int choose_line(struct plan *plan, const char *key, const char *question, const char *usual,
		       struct problem *why)
{
	char answer[ASK_ANSWER_BYTES];
	struct problem mistake;

	for (;;) {
		int result = ask_text(question, plan_get(plan, key) ? plan_get(plan, key) : usual,
				      answer, why);
		if (result < 0)
			return result;
		if (strcasecmp(answer, "none") == 0)
			plan_remove(plan, key);
		else if (!answer[strspn(answer, "0123456789")])
			plan_set(plan, key, "GPIO%s", answer);
		else
			result = plan_take(plan, key, answer, &mistake);
		if (result == 0)
			return 0;
		output_line("%s", mistake.message);
	}
}

int choose_lines(struct plan *plan, struct problem *why)
{
	bool is_spi = plan_is(plan, "bus", "spi");
	int result = 0;

	puts("\nName each line as gpioinfo does (GPIO24, not its header pin), or as CHIP:OFFSET.");
	if (is_spi)
		result = choose_line(plan, "dc", "Which line goes to D/C (DC, A0)?", "GPIO24", why);
	if (result == 0)
		result = choose_line(plan, "reset", "Which line goes to reset (RES, RST), or none?",
				     is_spi ? "GPIO25" : "none", why);
	return result;
}
