/* Strips of a picture that is its own mirror image: only the upper half is drawn. */
#pragma once

#include "render/render.h"

/* Whether that gives the same pixels, and the half is small enough to keep. */
bool render_can_mirror(const Backend *backend, const Plan *plan, Region region);

/* render_image_strips, in strips of at most `rows` rows. */
bool render_mirrored_strips(Backend *backend, const Frame *frame, Region region, int rows,
                            PixelFormat format, ImageSink *sink, void *context, Control *control,
                            Error *error);
