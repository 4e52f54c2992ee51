/* Lit time per pixel of the glass, unrotated, weighted by brightness. */
#pragma once

#include "gfx/frame.h"
#include "proto/problem.h"

struct wear;

struct wear *wear_create(int width, int height);
void wear_destroy(struct wear *wear);

/*
 * From `now` on the glass shows `lit`, or nothing if it is NULL. `weight` is the brightness in
 * thousandths of the datasheet's value. Called for every frame, so it is cheap.
 */
void wear_note(struct wear *wear, const struct frame *lit, int weight, nsec_t now);

double wear_hours(const struct wear *wear, int x, int y, nsec_t now);

/* The stored form, with a format version and a checksum, for the caller to free. */
uint8_t *wear_encode(const struct wear *wear, nsec_t now, size_t *size);

/* Into a new ledger. Damaged, newer or for another size of glass: -EBADMSG, and no change. */
int wear_decode(struct wear *wear, const uint8_t *bytes, size_t size, struct problem *why);
