/*
 * replay MODULE i2c|spi < SCRIPT
 * Runs recorded traffic into a powered module. Prints the glass as rows of '#' and '.', and then
 * the rules that were broken.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "script.h"

int main(int argc, char **argv)
{
	struct virtual_module module = { 0 };
	struct frame glass;
	char *line = NULL;
	size_t room = 0;
	const char *rule;

	if (argc != 3)
		return 2;
	snprintf(module.name, sizeof(module.name), "%s", argv[1]);
	struct script script = strcmp(argv[2], "spi") == 0
				       ? script_start(&module, VIRTUAL_SPI, WIRE(DC))
				       : script_start(&module, VIRTUAL_I2C, 0);
	while (getline(&line, &room, stdin) > 0)
		script_run(&script, line);
	free(line);

	virtual_panel_look(script.panel, &glass);
	for (int y = 0; y < glass.height; y++) {
		for (int x = 0; x < glass.width; x++)
			putchar(frame_get(&glass, x, y) ? '#' : '.');
		putchar('\n');
	}
	for (size_t i = 0; (rule = virtual_panel_broken_rule(script.panel, i)); i++)
		printf("broken: %s\n", rule);
	virtual_panel_destroy(script.panel);
	return 0;
}
