/* cc hello.c $(pkg-config --cflags --libs olectl) */
#include <olectl.h>
#include <stdio.h>

int main(int argc, char *argv[])
{
	struct olectl *oled = olectl_new(NULL);

	if (!oled)
		return 1;

	int result = olectl_show_text(oled, argc > 1 ? argv[1] : "Hello");
	if (result < 0)
		fprintf(stderr, "%s\n", olectl_error_message(oled));
	olectl_free(oled);
	return result < 0;
}
