#include "film/compose.h"

#include <assert.h>
#include <string.h>

#include "film/compose_upright.h"

typedef float Color __attribute__((vector_size(16)));
typedef int32_t Levels __attribute__((vector_size(16)));

typedef struct Composition {
    const Layer *outer, *inner;
    Complex low_slope, high_slope; /* of the inner one's cover, at its edges along x and y */
    double opacity;
    const Image *frame;
} Composition;

static inline Complex place_in(const Layer *layer, double x, double y)
{
    return (Complex){layer->corner.re + x * layer->right.re + y * layer->down.re,
                     layer->corner.im + x * layer->right.im + y * layer->down.im};
}

static inline double held(double value, double most)
{
    return value > 0 ? (value < most ? value : most) : 0;
}

static inline Color color_at(const uint8_t *pixel, bool wide)
{
    typedef uint8_t Bytes __attribute__((vector_size(4)));
    Bytes bytes;
    uint16_t words[3];
    if (wide) {
        memcpy(words, pixel, sizeof words);
        return __builtin_convertvector((Levels){words[0], words[1], words[2], 0}, Color);
    }
    memcpy(&bytes, pixel, sizeof bytes);
    return __builtin_convertvector(__builtin_convertvector(bytes, Levels), Color);
}

static inline Color mix(Color a, Color b, double weight)
{
    return a + (b - a) * (float)weight;
}

static inline Color resample(const Image *image, Complex at, bool wide)
{
    const double x = held(at.re - 0.5, image->width - 1), y = held(at.im - 0.5, image->height - 1);
    const int column = (int)x, row = (int)y;
    const size_t size = wide ? 6 : 4, next = column + 1 < image->width ? size : 0;
    const uint8_t *upper = image->pixels + (size_t)row * image->stride + (size_t)column * size;
    const uint8_t *lower = row + 1 < image->height ? upper + image->stride : upper;
    return mix(mix(color_at(upper, wide), color_at(upper + next, wide), x - column),
               mix(color_at(lower, wide), color_at(lower + next, wide), x - column), y - row);
}

static inline double cover_at(const Composition *composition, Complex at)
{
    const Image *image = composition->inner->image;
    const Complex low = composition->low_slope, high = composition->high_slope;
    return composition->opacity * held(at.re * low.re, 1) * held(at.im * low.im, 1) *
           held((image->width - at.re) * high.re, 1) * held((image->height - at.im) * high.im, 1);
}

static void compose_row(const Composition *composition, int y)
{
    const Layer *outer = composition->outer, *inner = composition->inner;
    const bool wide = composition->frame->format == PIXELS_RGB16;
    uint8_t *to = image_at(composition->frame, 0, y);
    for (int x = 0; x < composition->frame->width; x++) {
        const Complex at = place_in(inner, x + 0.5, y + 0.5);
        const double cover = cover_at(composition, at);
        Color color = {0};
        if (cover < 1)
            color = resample(outer->image, place_in(outer, x + 0.5, y + 0.5), wide);
        if (cover > 0)
            color = mix(color, resample(inner->image, at, wide), cover);
        const Levels levels = __builtin_convertvector(color + 0.5F, Levels);
        const uint16_t words[3] = {(uint16_t)levels[0], (uint16_t)levels[1], (uint16_t)levels[2]};
        if (wide)
            memcpy(to + (size_t)x * sizeof words, words, sizeof words);
        for (int part = 0; !wide && part < 3; part++)
            *to++ = (uint8_t)words[part];
    }
}

static void compose_rows(void *context, int64_t task, int worker)
{
    (void)worker;
    const Composition *composition = context;
    const int first = (int)task * COMPOSE_ROWS_A_TASK;
    for (int y = first; y < first + COMPOSE_ROWS_A_TASK && y < composition->frame->height; y++)
        compose_row(composition, y);
}

static double edge_slope(double length, double beyond)
{
    return 1 / fmax(soft_edge(length, beyond), 1e-9);
}

static void soften_edges(Composition *composition)
{
    const Image *frame = composition->frame, *image = composition->inner->image;
    Complex low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY};
    for (int k = 0; k < 4; k++) {
        const Complex at =
            place_in(composition->inner, k & 1 ? frame->width : 0, k & 2 ? frame->height : 0);
        low = (Complex){fmin(low.re, at.re), fmin(low.im, at.im)};
        high = (Complex){fmax(high.re, at.re), fmax(high.im, at.im)};
    }
    composition->low_slope =
        (Complex){edge_slope(image->width, -low.re), edge_slope(image->height, -low.im)};
    composition->high_slope = (Complex){edge_slope(image->width, high.re - image->width),
                                        edge_slope(image->height, high.im - image->height)};
}

static bool is_upright(const Layer *layer)
{
    return fabs(layer->right.im) + fabs(layer->down.re) < 1e-10 && layer->right.re > 0 &&
           layer->down.im > 0;
}

void compose_layers(Pool *pool, const Layer *outer, const Layer *inner, double opacity,
                    const Image *frame)
{
    const bool wide = frame->format == PIXELS_RGB16;
    assert(outer->image->format == (wide ? PIXELS_RGB16 : PIXELS_RGBA8));
    assert(inner->image->format == outer->image->format);
    if (!wide && is_upright(outer) && is_upright(inner)) {
        compose_upright(pool, outer, inner, opacity, frame);
        return;
    }
    Composition composition = {outer, inner, .opacity = opacity, .frame = frame};
    soften_edges(&composition);
    pool_run(pool, (frame->height + COMPOSE_ROWS_A_TASK - 1) / COMPOSE_ROWS_A_TASK, compose_rows,
             &composition);
}
