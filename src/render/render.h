/* Drawing any part of a frame on any back end, in tiles that fit it. */
#pragma once

#include "render/frame.h"

/* How far an image of the region advances a Control. A field does by one for each sample. */
uint64_t render_work(const Plan *plan, Region region);

/* The target has the region's size. */
bool render_image(Backend *backend, const Frame *frame, Region region, const Image *image,
                  Control *control, Error *error);
bool render_field(Backend *backend, const Plan *plan, Region region, const Field *field,
                  Control *control, Error *error);

/*
 * The image is complete once the next call of this or backend_collect has succeeded. Recovering
 * from a reset (render/recovery.h), as all the others do, is left to the caller, and so is dither.
 */
bool render_image_later(Backend *backend, const Frame *frame, Region region, const Image *image,
                        Control *control, Error *error);

/* The field, and from the same iterations the picture of one sample a pixel, without dither. */
bool render_both(Backend *backend, const Frame *frame, Region region, const Field *field,
                 const Image *image, Control *control, Error *error);

/*
 * Each takes the strips of a region from top to bottom, maybe on another thread. A strip lives
 * until the call returns.
 */
typedef bool ImageSink(void *context, const Image *strip, Error *error);
typedef bool FieldSink(void *context, const Field *strip, Error *error);

/* The same in strips, so that memory does not grow with the height. They begin a Control stage. */
bool render_image_strips(Backend *backend, const Frame *frame, Region region, PixelFormat format,
                         ImageSink *sink, void *context, Control *control, Error *error);
bool render_field_strips(Backend *backend, const Plan *plan, Region region, FieldSink *sink,
                         void *context, Control *control, Error *error);
