/* Text files that the `embed` script compiles in. A list ends with a NULL name. */
#pragma once

struct embedded_file {
	const char *name; /* without folder and extension */
	const char *text;
};
