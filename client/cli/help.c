#include "client/cli/help.h"

#include "client/cli/table.h"

static void print_entry(FILE *out, const char *dashes, const char *name, const char *words,
			const char *help)
{
	char left[80];

	snprintf(left, sizeof(left), "%s%s %s", dashes, name, words ? words : "");
	fprintf(out, "  %-25s  %s\n", left, help);
}

static void print_options(FILE *out, const struct option_spec *spec)
{
	for (; spec && spec->name; spec++)
		print_entry(out, "--", spec->name, spec->value, spec->help);
}

static void print_program(FILE *out)
{
	fputs("Usage: oledctl [OPTION...] COMMAND\n\n"
	      "Draws on the OLED panels that oledd owns, and controls their power.\n\n"
	      "Commands:\n",
	      out);
	for (size_t i = 0; table_commands[i]; i++) {
		const struct command *command = table_commands[i];

		print_entry(out, "", command->name, command->words, command->summary);
	}
	fputs("\nOptions:\n", out);
	print_options(out, table_common_options);
	fputs("\nTry \"oledctl text Hello\". See \"oledctl COMMAND --help\" and oledctl(1).\n",
	      out);
}

static void print_command(FILE *out, const struct command *command)
{
	fprintf(out, "Usage: oledctl %s [OPTION...]%s%s\n\n", command->name,
		command->words ? " " : "", command->words ? command->words : "");
	fprintf(out, "%s: %s\n", command->name, command->summary);
	if (command->details)
		fprintf(out, "\n%s", command->details);
	fputs("\nOptions:\n", out);
	for (int i = 0; i < OPTION_GROUPS; i++)
		print_options(out, command->options[i]);
	print_options(out, table_common_options);
}

void help_print(FILE *out, const struct command *command)
{
	if (command)
		print_command(out, command);
	else
		print_program(out);
}
