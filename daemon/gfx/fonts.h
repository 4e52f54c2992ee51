/* The fonts installed on this machine, each opened when it is first needed. One thread only. */
#pragma once

struct fonts;

/* Looks in the usual font folders, or in $OLEDD_FONT_PATH (folders, with colons) if it is set. */
struct fonts *fonts_create(void);
void fonts_destroy(struct fonts *fonts);
