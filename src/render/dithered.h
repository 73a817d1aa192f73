/* A scene with `dither` is drawn in 16 bits, and dithered afterwards, apart from any back end. */
#pragma once

#include "render/render.h"

static inline bool is_dithered(const Scene *scene, PixelFormat format)
{
    return scene->dither && format != PIXELS_RGB16;
}

/* render_image and render_image_strips, for such a scene. */
bool render_dithered(Backend *backend, const Frame *frame, Region region, const Image *image,
                     Control *control, Error *error);
bool render_dithered_strips(Backend *backend, const Frame *frame, Region region, PixelFormat format,
                            ImageSink *sink, void *context, Control *control, Error *error);
