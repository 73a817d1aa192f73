#include "render/dithered.h"

#include "color/dither.h"

bool render_dithered(Backend *backend, const Frame *frame, Region region, const Image *image,
                     Control *control, Error *error)
{
    Image wide;
    const bool ok = image_init(&wide, image->width, image->height, PIXELS_RGB16, error) &&
                    render_image(backend, frame, region, &wide, control, error);
    if (ok)
        dither_image(image, &wide, region.x, region.y);
    image_free(&wide);
    return ok;
}

typedef struct Ditherer {
    PixelFormat format;
    ImageSink *sink;
    void *context;
    int column, row; /* of the next strip */
} Ditherer;

static bool dither_strip(void *context, const Image *wide, Error *error)
{
    Ditherer *ditherer = context;
    Image strip;
    if (!image_init(&strip, wide->width, wide->height, ditherer->format, error))
        return false;
    dither_image(&strip, wide, ditherer->column, ditherer->row);
    ditherer->row += strip.height;
    const bool ok = ditherer->sink(ditherer->context, &strip, error);
    image_free(&strip);
    return ok;
}

bool render_dithered_strips(Backend *backend, const Frame *frame, Region region, PixelFormat format,
                            ImageSink *sink, void *context, Control *control, Error *error)
{
    Ditherer ditherer = {format, sink, context, region.x, region.y};
    return render_image_strips(backend, frame, region, PIXELS_RGB16, dither_strip, &ditherer,
                               control, error);
}
