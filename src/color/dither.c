#include "color/dither.h"

#include <assert.h>
#include <string.h>

enum {
    LEVEL = 257, /* of 8 bits, in 16 */
    /* Colors pass through 16 bits of linear light, which moves a dark one by less than this. */
    SLACK = 12,
};

/*
 * Roberts's R2 sequence, frac(x / p + y / p^2) with p^3 = p + 1: every patch has thresholds that
 * are spread evenly, and the pattern is too fine to see.
 */
static uint32_t threshold(uint32_t x, uint32_t y)
{
    const uint32_t turn = x * 0xC13FA9A9U + y * 0x91E10DA5U;
    return SLACK + ((turn >> 16) * (LEVEL - 2 * SLACK) >> 16);
}

static void narrow(const Image *to, const Image *from, bool dither, int column, int row)
{
    assert(from->format == PIXELS_RGB16 && to->format != PIXELS_RGB16);
    assert(to->width == from->width && to->height == from->height);
    const size_t size = pixel_size(to->format);
    for (int y = 0; y < to->height; y++) {
        const uint8_t *source = image_at(from, 0, y);
        uint8_t *out = image_at(to, 0, y);
        for (int x = 0; x < to->width; x++, out += size) {
            uint16_t wide[3];
            memcpy(wide, source + (size_t)x * sizeof wide, sizeof wide);
            const uint32_t lift =
                dither ? threshold((uint32_t)(column + x), (uint32_t)(row + y)) : LEVEL / 2;
            out[size - 1] = 255;
            for (int part = 0; part < 3; part++)
                out[part] = (uint8_t)((wide[part] + lift) / LEVEL);
        }
    }
}

void dither_image(const Image *to, const Image *from, int column, int row)
{
    narrow(to, from, true, column, row);
}

void round_image(const Image *to, const Image *from)
{
    narrow(to, from, false, 0, 0);
}
