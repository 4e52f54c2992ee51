/* Lays out a screen once, then graphs each number on standard input: seq 50 | ./meter */
#include <olectl.h>
#include <stdio.h>
#include <stdlib.h>

static int lay_out(struct olectl *oled)
{
	struct olectl_screen *screen = olectl_screen_new("meter");
	struct olectl_item *column = olectl_add_column(olectl_screen_root(screen));

	olectl_item_set_padding(column, 2);
	olectl_item_set_id(olectl_add_text(column, "-"), "now");
	olectl_item_set_id(olectl_add_graph(column), "history");

	int result = olectl_draw(oled, screen);
	olectl_screen_free(screen);
	return result;
}

static int add_reading(struct olectl *oled, double value)
{
	struct olectl_screen *changes = olectl_screen_new("meter");
	char text[32];

	snprintf(text, sizeof(text), "%g", value);
	olectl_item_set_text(olectl_screen_change(changes, "now"), text);
	olectl_item_set_push(olectl_screen_change(changes, "history"), value);

	int result = olectl_update(oled, changes);
	olectl_screen_free(changes);
	return result;
}

int main(void)
{
	struct olectl *oled = olectl_new(NULL);
	char line[64];

	if (!oled)
		return 1;

	int result = lay_out(oled);
	while (result == 0 && fgets(line, sizeof(line), stdin))
		result = add_reading(oled, strtod(line, NULL));
	if (result < 0)
		fprintf(stderr, "%s\n", olectl_error_message(oled));
	olectl_free(oled);
	return result < 0;
}
