/* The replies of the methods that only look. Each gives NULL without memory. */
#pragma once

#include "service/output.h"

cJSON *answers_status(struct output *output);
cJSON *answers_settings(struct output *output);
cJSON *answers_snapshot(struct output *output);
cJSON *answers_screens(struct output *output);
cJSON *answers_wear(struct output *output);
cJSON *answers_panels(struct output *const outputs[], size_t count);

/* The lines from `*cursor` on, which moves past them. */
cJSON *answers_trace(struct output *output, uint64_t *cursor);

/* Width, height and data. */
cJSON *answers_frame(const struct frame *frame);
