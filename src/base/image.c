#include "base/image.h"

#include <assert.h>
#include <stdlib.h>

#include "base/memory.h"

bool image_init(Image *image, int width, int height, PixelFormat format, Error *error)
{
    assert(width > 0 && height > 0);
    const size_t stride = (size_t)width * pixel_size(format);
    *image = (Image){width, height, format, stride, try_allocate_large(stride * (size_t)height)};
    if (!image->pixels)
        return fail_run(error, "out of memory: a %dx%d picture needs %zu MB", width, height,
                        stride * (size_t)height >> 20);
    return true;
}

void image_free(Image *image)
{
    free(image->pixels);
    *image = (Image){0};
}

Image image_part(const Image *image, int x, int y, int width, int height)
{
    assert(x >= 0 && y >= 0 && x + width <= image->width && y + height <= image->height);
    return (Image){width, height, image->format, image->stride, image_at(image, x, y)};
}
