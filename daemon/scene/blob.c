#include "scene/blob.h"

#include <stdlib.h>
#include <string.h>

struct blob *blob_create(const void *bytes, size_t size)
{
	struct blob *blob = malloc(sizeof *blob + size + 1);

	if (!blob)
		return NULL;
	*blob = (struct blob){ .size = size, .references = 1 };
	if (bytes)
		memcpy(blob->bytes, bytes, size);
	blob->bytes[size] = '\0';
	return blob;
}

struct blob *blob_count_escapes(struct blob *blob)
{
	for (size_t i = 0; blob && i < blob->size; i++) {
		unsigned char byte = (unsigned char)blob->bytes[i];

		if (byte == '"' || byte == '\\')
			blob->escapes++;
		else if (byte && byte < ' ')
			blob->escapes += strchr("\b\f\n\r\t", byte) ? 1 : strlen("u0000");
	}
	return blob;
}

void blob_share(struct blob *blob)
{
	if (blob)
		blob->references++;
}

void blob_release(struct blob *blob)
{
	if (blob && --blob->references == 0)
		free(blob);
}

bool blob_replace(struct blob **slot, struct blob *blob)
{
	if (!blob)
		return false;
	blob_release(*slot);
	*slot = blob;
	return true;
}
