/* What a picture says of how it was made. */
#ifndef CLI_METADATA_H
#define CLI_METADATA_H

#include "render/request.h"

/* The attributes that all frames share, as an object of texts. */
json_t *describe_render(const Request *request, const Shot *shot, const Builder *builder);
/* A copy of them with one frame's own. */
json_t *describe_frame(const json_t *shared, int frame, const InkCamera *camera);

#endif
