/* PBM, PGM and PPM, plain (P1 to P3) and raw (P4 to P6). White is lit. */
#pragma once

#include "client/cli/image/picture.h"

bool pnm_recognise(const uint8_t *bytes, size_t size);

/*
 * Reads the first picture of a stream, and returns 1 with its length in *used. Returns 0 if it
 * needs more bytes, or if the stream is at its end with nothing but white space left. With a NULL
 * `picture` it only measures.
 */
int pnm_read(const uint8_t *bytes, size_t size, bool at_end, size_t *used, struct picture *picture,
	     struct problem *why);

/* The first picture of a file. */
picture_decoder pnm_decode;
