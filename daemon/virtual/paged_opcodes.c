/* Which of the paged controllers has which command. */
#include "virtual/paged.h"

#define ON(part) (1 << (part))
#define LIKE_1309 (ON(SSD1309) | ON(SPD0301))
#define LIKE_1306 (ON(SSD1306) | ON(SSD1315))
#define SOLOMON (LIKE_1309 | LIKE_1306 | ON(SSD1305))
#define SINO (ON(SH1106) | ON(SH1107))
#define ALL (SOLOMON | SINO)

static const struct {
	uint8_t first, last, parameters;
	int parts;
} commands[] = {
	{ 0x00, 0x17, 0, ALL },                    /* column */
	{ 0x18, 0x1f, 0, ALL & ~ON(SH1107) },      /* column, from 128 */
	{ 0x20, 0x20, 1, SOLOMON },                /* addressing mode */
	{ 0x20, 0x21, 0, ON(SH1107) },             /* addressing mode */
	{ 0x21, 0x22, 2, SOLOMON },                /* window */
	{ 0xb0, 0xb7, 0, ALL },                    /* page */
	{ 0xb8, 0xbf, 0, ON(SH1107) },             /* page, from 8 */
	{ 0x40, 0x7f, 0, ALL & ~ON(SH1107) },      /* start line */
	{ 0xdc, 0xdc, 1, ON(SH1107) | LIKE_1309 }, /* start line; GPIO */
	{ 0x81, 0x81, 1, ALL },                    /* contrast */
	{ 0xa0, 0xa1, 0, ALL },                    /* segment remap */
	{ 0xa4, 0xa7, 0, ALL },                    /* all lit, inverse */
	{ 0xa8, 0xa8, 1, ALL },                    /* multiplex */
	{ 0xae, 0xaf, 0, ALL },                    /* display off, on */
	{ 0xc0, 0xc0, 0, SOLOMON },                /* COM direction */
	{ 0xc8, 0xc8, 0, SOLOMON },                /* COM direction */
	{ 0xc0, 0xcf, 0, SINO },                   /* COM direction */
	{ 0xd3, 0xd3, 1, ALL },                    /* display offset */
	{ 0xd5, 0xd5, 1, ALL },                    /* clock */
	{ 0xd9, 0xd9, 1, ALL },                    /* pre-charge */
	{ 0xda, 0xda, 1, ALL & ~ON(SH1107) },      /* COM pins */
	{ 0xdb, 0xdb, 1, ALL },                    /* VCOMH */
	{ 0xe3, 0xe3, 0, ALL },                    /* nothing */
	{ 0xee, 0xee, 0, SINO | ON(SSD1305) }, /* end read-modify-write, which is not modelled */
	{ 0x26, 0x27, 4, ON(SSD1305) },        /* scroll sideways */
	{ 0x26, 0x27, 6, LIKE_1306 },          /* scroll sideways */
	{ 0x26, 0x27, 7, LIKE_1309 },          /* scroll sideways */
	{ 0x29, 0x2a, 5, ON(SSD1305) | ON(SSD1306) }, /* scroll at a slant */
	{ 0x29, 0x2a, 7, LIKE_1309 | ON(SSD1315) },   /* scroll at a slant */
	{ 0x2e, 0x2f, 0, SOLOMON },                   /* stop, start scrolling */
	{ 0xa3, 0xa3, 2, SOLOMON },                   /* scroll area */
	{ 0x23, 0x23, 1, LIKE_1306 },                 /* fade */
	{ 0xd6, 0xd6, 1, LIKE_1306 },                 /* zoom */
	{ 0x8d, 0x8d, 1, LIKE_1306 },                 /* charge pump */
	{ 0x30, 0x33, 0, ON(SH1106) },                /* pump voltage */
	{ 0xad, 0xad, 1, ALL & ~ON(SSD1309) },        /* supply or current reference */
	{ 0xfd, 0xfd, 1, LIKE_1309 },                 /* lock */
	{ 0x82, 0x82, 1, ON(SSD1305) },               /* brightness of colour banks */
	{ 0x91, 0x93, 4, ON(SSD1305) },               /* pulse widths, colour banks */
	{ 0xd8, 0xd8, 1, ON(SSD1305) },               /* colour and low-power modes */
};

int paged_opcodes_count(enum part part, uint8_t opcode)
{
	for (size_t i = 0; i < COUNT_OF(commands); i++)
		if (commands[i].parts & ON(part) && opcode >= commands[i].first &&
		    opcode <= commands[i].last)
			return commands[i].parameters;
	return -1;
}
