/* Choosing and opening a back end. */
#pragma once

#include "backend/backend.h"

extern const char *const backend_names[];

/*
 * `auto` takes a hardware GPU if there is one, else the cpu. A named back end or device is opened
 * or fails.
 */
Backend *backend_open(const BackendOptions *options, Error *error);
void backend_close(Backend *backend);
