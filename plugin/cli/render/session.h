/* Loads a scene once, and renders and saves its frames. */
#ifndef CLI_SESSION_H
#define CLI_SESSION_H

#include "render/request.h"

bool render_request(const Request *request);

#endif
