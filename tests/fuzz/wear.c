/* A stored wear ledger. */
#include "care/wear.h"

#include <zlib.h>

#include "fuzz.h"

static void check_stored(const uint8_t *bytes, size_t size)
{
	struct wear *wear = wear_create(3, 2);
	struct problem why = { 0 };

	if (wear_decode(wear, bytes, size, &why) < 0) {
		fuzz_require_reason(&why);
		REQUIRE(wear_hours(wear, 2, 1, 0) == 0);
	} else {
		size_t size_again;
		uint8_t *again = wear_encode(wear, 0, &size_again);
		REQUIRE(size_again == size && memcmp(again, bytes, size) == 0);
		free(again);
	}
	wear_destroy(wear);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	check_stored(data, size);
	if (size < 4)
		return 0;

	/* Once more with the right checksum, which chance would never find. */
	uint8_t *signed_copy = memcpy(malloc(size), data, size);
	uLong checksum = crc32(0, data, (uInt)size - 4);
	for (int at = 0; at < 4; at++)
		signed_copy[size - 4 + at] = (uint8_t)(checksum >> 8 * at);
	check_stored(signed_copy, size);
	free(signed_copy);
	return 0;
}
