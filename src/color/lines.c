#include "color/lines.h"

#include "color/srgb.h"

static void blend(uint8_t *pixel, uint32_t color, double share)
{
    for (int part = 0; part < 3; part++) {
        const double under = srgb_to_linear(pixel[part] / 255.0);
        const double over = srgb_to_linear((color >> (16 - 8 * part) & 0xFF) / 255.0);
        pixel[part] = (uint8_t)lround(255 * srgb_from_linear(under + share * (over - under)));
    }
}

static double distance_to_stroke(Complex at, Complex from, Complex run)
{
    const Complex gap = complex_sub(at, from);
    const double along = (gap.re * run.re + gap.im * run.im) / fmax(complex_norm(run), 1e-12);
    return sqrt(complex_norm(complex_sub(gap, complex_scale(run, fmin(fmax(along, 0), 1)))));
}

static int clamped(double position, int size)
{
    return (int)fmin(fmax(position, 0), size);
}

void line_draw(const Image *image, Pen pen, Complex from, Complex to)
{
    const Complex run = complex_sub(to, from);
    if (!isfinite(complex_norm(run)))
        return;
    const double reach = pen.radius + 1;
    const int bottom = clamped(fmax(from.im, to.im) + reach + 1, image->height);
    for (int y = clamped(fmin(from.im, to.im) - reach, image->height); y < bottom; y++) {
        /* Only the part of the stroke that passes near this row is looked at. */
        const double a = run.im != 0 ? (y + 0.5 - reach - from.im) / run.im : 0;
        const double b = run.im != 0 ? (y + 0.5 + reach - from.im) / run.im : 1;
        const double xa = from.re + run.re * fmin(fmax(a, 0), 1);
        const double xb = from.re + run.re * fmin(fmax(b, 0), 1);
        const int right = clamped(fmax(xa, xb) + reach + 1, image->width);
        for (int x = clamped(fmin(xa, xb) - reach, image->width); x < right; x++) {
            const double distance = distance_to_stroke((Complex){x + 0.5, y + 0.5}, from, run);
            const double cover = fmin(pen.radius + 0.5 - distance, 1);
            if (cover > 0)
                blend(image_at(image, x, y), pen.color, cover * pen.opacity);
        }
    }
}
