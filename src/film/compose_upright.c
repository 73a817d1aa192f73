#include "film/compose_upright.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { ONE = 256 };

/* Where one column or row of the frame falls in a layer. Weights run from 0 to ONE. */
typedef struct Tap {
    int32_t first;
    uint16_t weight; /* of the source pixel after the first */
    uint16_t cover;
} Tap;

typedef struct Sampler {
    const Image *image;
    Tap *columns, *rows;
} Sampler;

typedef struct Composition {
    Sampler outer, inner;
    const Image *frame;
} Composition;

/* A pixel as four 16-bit lanes, each with room for a byte times a weight. */
typedef uint64_t Wide;

static double edge_cover(double inside, double gap, double length)
{
    const double width = soft_edge(length, gap);
    return inside <= 0 ? 0 : inside < width ? inside / width : 1;
}

static Tap *find_taps(int count, int source_count, double corner, double step, double opacity)
{
    Tap *taps = allocate((size_t)count, sizeof *taps);
    const double start = -corner / step, length = source_count / step, end = start + length;
    for (int i = 0; i < count; i++) {
        const double at = i + 0.5, exact = corner + at * step - 0.5;
        const double source = fmin(fmax(exact, 0), source_count - 1), first = floor(source);
        const double cover =
            edge_cover(at - start, start, length) * edge_cover(end - at, count - end, length);
        taps[i] = (Tap){(int32_t)first, (uint16_t)lround((source - first) * ONE),
                        (uint16_t)lround(cover * opacity * ONE)};
    }
    return taps;
}

static Sampler sampler_of(const Layer *layer, const Image *frame, double opacity)
{
    const Image *image = layer->image;
    return (Sampler){
        image, find_taps(frame->width, image->width, layer->corner.re, layer->right.re, 1),
        find_taps(frame->height, image->height, layer->corner.im, layer->down.im, opacity)};
}

static inline Wide mix(Wide a, Wide b, unsigned weight)
{
    const Wide lanes = UINT64_C(0x0001000100010001);
    return (a * (ONE - weight) + b * weight + lanes * (ONE / 2)) >> 8 & lanes * 0xFF;
}

/* The layer's row between two of its own, from the first column that the frame needs to the last.
 */
static void mix_rows(Wide *to, const Sampler *sampler, int y, int width)
{
    typedef uint8_t Bytes __attribute__((vector_size(8)));
    typedef uint16_t Words __attribute__((vector_size(16)));
    const Image *image = sampler->image;
    const Tap tap = sampler->rows[y];
    const uint8_t *upper = image_at(image, 0, tap.first);
    const uint8_t *lower = tap.weight > 0 ? upper + image->stride : upper;
    const uint16_t down = tap.weight, up = ONE - down, half = ONE / 2;
    const int last = sampler->columns[width - 1].first + 1;
    for (size_t x = (size_t)sampler->columns[0].first; (int)x <= last; x += 2) {
        Bytes a = {0}, b = {0};
        if ((int)x + 1 < image->width) {
            memcpy(&a, upper + 4 * x, 8);
            memcpy(&b, lower + 4 * x, 8);
        } else if ((int)x < image->width) {
            memcpy(&a, upper + 4 * x, 4);
            memcpy(&b, lower + 4 * x, 4);
        }
        const Words mixed = (__builtin_convertvector(a, Words) * up +
                             __builtin_convertvector(b, Words) * down + half) >>
                            8;
        memcpy(to + x, &mixed, sizeof mixed);
    }
}

static inline Wide pick(const Wide *row, Tap tap)
{
    return mix(row[tap.first], row[tap.first + 1], tap.weight);
}

static void compose_row(const Composition *composition, int y, Wide *outer, Wide *inner)
{
    const int width = composition->frame->width;
    const unsigned row_cover = composition->inner.rows[y].cover;
    const Tap *outer_taps = composition->outer.columns, *inner_taps = composition->inner.columns;
    mix_rows(outer, &composition->outer, y, width);
    if (row_cover > 0)
        mix_rows(inner, &composition->inner, y, width);
    uint8_t *to = image_at(composition->frame, 0, y);
    for (int x = 0; x < width; x++) {
        const unsigned cover = row_cover * inner_taps[x].cover / ONE;
        const Wide pixel = cover == 0 ? pick(outer, outer_taps[x])
                           : cover == ONE
                               ? pick(inner, inner_taps[x])
                               : mix(pick(outer, outer_taps[x]), pick(inner, inner_taps[x]), cover);
        uint16_t lanes[4];
        memcpy(lanes, &pixel, sizeof lanes);
        *to++ = (uint8_t)lanes[0];
        *to++ = (uint8_t)lanes[1];
        *to++ = (uint8_t)lanes[2];
    }
}

static void compose_rows(void *context, int64_t task, int worker)
{
    (void)worker;
    const Composition *composition = context;
    /* Rows are mixed two pixels at a time, and read one beyond their end with no weight. */
    Wide *outer = allocate((size_t)composition->outer.image->width + 2, sizeof *outer);
    Wide *inner = allocate((size_t)composition->inner.image->width + 2, sizeof *inner);
    const int first = (int)task * COMPOSE_ROWS_A_TASK;
    for (int y = first; y < first + COMPOSE_ROWS_A_TASK && y < composition->frame->height; y++)
        compose_row(composition, y, outer, inner);
    free(outer);
    free(inner);
}

void compose_upright(Pool *pool, const Layer *outer, const Layer *inner, double opacity,
                     const Image *frame)
{
    Composition composition = {sampler_of(outer, frame, 1), sampler_of(inner, frame, opacity),
                               frame};
    pool_run(pool, (frame->height + COMPOSE_ROWS_A_TASK - 1) / COMPOSE_ROWS_A_TASK, compose_rows,
             &composition);
    free(composition.outer.columns);
    free(composition.outer.rows);
    free(composition.inner.columns);
    free(composition.inner.rows);
}
