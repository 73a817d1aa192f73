/* The text that other programs leave in a JPEG. No pixels are read. */
#pragma once

#include "base/buffer.h"

/* Adds its comments, one after another: a long text is spread over several. */
bool jpeg_comment(const char *path, Buffer *comment, Error *error);
