/*
 * An odometer counts the dose that an always-lit pixel would have had. A pixel's account has the
 * reading subtracted when it lights and added when it goes dark, so a frame costs only as much as
 * it changes.
 */
#include "care/wear.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* A dose is in milliseconds times thousandths of the datasheet's brightness. */
enum { DOSE_PER_MSEC = 1000 };

/*
 * The stored form, all numbers little-endian: the magic, then format, width and height; each
 * pixel's weighted milliseconds, by rows; the CRC-32 of all that.
 */
static const char magic[] = "oledd wear\n";
enum {
	FORMAT = 1,
	MAGIC_SIZE = sizeof(magic) - 1,
	FIELD_SIZE = 2,
	HEADER_SIZE = MAGIC_SIZE + 3 * FIELD_SIZE,
	PIXEL_SIZE = 6,
	CHECKSUM_SIZE = 4,
};

struct wear {
	struct frame lit;
	int weight;
	nsec_t noted_at;
	uint64_t odometer; /* at noted_at */
	uint64_t accounts[];
};

struct wear *wear_create(int width, int height)
{
	struct wear *wear = calloc(1, sizeof(*wear) + sizeof(wear->accounts[0]) * width * height);
	if (wear)
		frame_init(&wear->lit, width, height);
	return wear;
}

void wear_destroy(struct wear *wear)
{
	free(wear);
}

static uint64_t odometer_at(const struct wear *wear, nsec_t now)
{
	int64_t elapsed = GREATER(now, wear->noted_at) / MSEC - wear->noted_at / MSEC;
	return wear->odometer + (uint64_t)elapsed * wear->weight;
}

/* `accounts` are those of the byte's eight pixels. */
static void credit(uint64_t *accounts, unsigned pixels, uint64_t dose)
{
	for (; pixels; pixels &= pixels - 1)
		accounts[7 - __builtin_ctz(pixels)] += dose;
}

void wear_note(struct wear *wear, const struct frame *lit, int weight, nsec_t now)
{
	wear->odometer = odometer_at(wear, now);
	wear->noted_at = GREATER(now, wear->noted_at);
	wear->weight = lit ? weight : 0;
	if (!lit)
		return;
	assert(lit->width == wear->lit.width && lit->height == wear->lit.height);

	int stride = frame_stride(lit);
	for (int y = 0; y < lit->height; y++) {
		uint8_t *before = &wear->lit.bits[y * stride];
		const uint8_t *after = &lit->bits[y * stride];
		if (memcmp(before, after, stride) == 0)
			continue;
		for (int at = 0; at < stride; at++) {
			uint64_t *accounts = &wear->accounts[y * lit->width + 8 * at];
			credit(accounts, before[at] & ~after[at], wear->odometer);
			credit(accounts, after[at] & ~before[at], -wear->odometer);
		}
		memcpy(before, after, stride);
	}
}

static uint64_t dose_of(const struct wear *wear, int x, int y, nsec_t now)
{
	uint64_t account = wear->accounts[y * wear->lit.width + x];
	return frame_get(&wear->lit, x, y) ? account + odometer_at(wear, now) : account;
}

double wear_hours(const struct wear *wear, int x, int y, nsec_t now)
{
	return (double)dose_of(wear, x, y, now) / ((double)HOUR / MSEC * DOSE_PER_MSEC);
}

/* As in zlib and PNG. */
static uint32_t checksum(const uint8_t *bytes, size_t size)
{
	uint32_t crc = UINT32_MAX;
	for (size_t at = 0; at < size; at++) {
		crc ^= bytes[at];
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
	}
	return ~crc;
}

static void put_number(uint8_t **cursor, int size, uint64_t number)
{
	for (int at = 0; at < size; at++)
		*(*cursor)++ = (uint8_t)(number >> 8 * at);
}

static uint64_t take_number(const uint8_t **cursor, int size)
{
	uint64_t number = 0;
	for (int at = 0; at < size; at++)
		number |= (uint64_t)(*(*cursor)++) << 8 * at;
	return number;
}

static size_t stored_size(const struct wear *wear)
{
	return HEADER_SIZE + (size_t)PIXEL_SIZE * wear->lit.width * wear->lit.height +
	       CHECKSUM_SIZE;
}

uint8_t *wear_encode(const struct wear *wear, nsec_t now, size_t *size)
{
	*size = stored_size(wear);
	uint8_t *bytes = malloc(*size);
	if (!bytes)
		return NULL;

	uint8_t *cursor = mempcpy(bytes, magic, MAGIC_SIZE);
	put_number(&cursor, FIELD_SIZE, FORMAT);
	put_number(&cursor, FIELD_SIZE, wear->lit.width);
	put_number(&cursor, FIELD_SIZE, wear->lit.height);
	for (int y = 0; y < wear->lit.height; y++)
		for (int x = 0; x < wear->lit.width; x++)
			put_number(&cursor, PIXEL_SIZE, dose_of(wear, x, y, now) / DOSE_PER_MSEC);
	put_number(&cursor, CHECKSUM_SIZE, checksum(bytes, *size - CHECKSUM_SIZE));
	return bytes;
}

static int check_stored(const struct wear *wear, const uint8_t *bytes, size_t size,
			struct problem *why)
{
	if (size < HEADER_SIZE + CHECKSUM_SIZE || memcmp(bytes, magic, MAGIC_SIZE) != 0)
		return problem_set(why, EBADMSG, "it is not a wear ledger");

	const uint8_t *cursor = bytes + MAGIC_SIZE;
	int format = (int)take_number(&cursor, FIELD_SIZE);
	int width = (int)take_number(&cursor, FIELD_SIZE);
	int height = (int)take_number(&cursor, FIELD_SIZE);
	if (format != FORMAT)
		return problem_set(why, EBADMSG,
				   "the wear ledger has format %d, and this oledd reads format %d",
				   format, FORMAT);

	cursor = bytes + size - CHECKSUM_SIZE;
	if (take_number(&cursor, CHECKSUM_SIZE) != checksum(bytes, size - CHECKSUM_SIZE))
		return problem_set(why, EBADMSG,
				   "the wear ledger is damaged: its checksum is wrong");
	if (width != wear->lit.width || height != wear->lit.height)
		return problem_set(why, EBADMSG,
				   "the wear ledger is for a panel of %dx%d, and this one is %dx%d",
				   width, height, wear->lit.width, wear->lit.height);
	if (size != stored_size(wear))
		return problem_set(why, EBADMSG, "the wear ledger is damaged: its length is wrong");
	return 0;
}

int wear_decode(struct wear *wear, const uint8_t *bytes, size_t size, struct problem *why)
{
	int result = check_stored(wear, bytes, size, why);
	if (result < 0)
		return result;

	const uint8_t *cursor = bytes + HEADER_SIZE;
	for (int pixel = 0; pixel < wear->lit.width * wear->lit.height; pixel++)
		wear->accounts[pixel] += take_number(&cursor, PIXEL_SIZE) * DOSE_PER_MSEC;
	return 0;
}
