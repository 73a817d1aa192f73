#include "color/oklab.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "color/srgb.h"

Oklab oklab_from_srgb(uint32_t color)
{
    const double r = srgb_to_linear((color >> 16 & 255) / 255.0);
    const double g = srgb_to_linear((color >> 8 & 255) / 255.0);
    const double b = srgb_to_linear((color & 255) / 255.0);
    const double l = cbrt(0.4122214708 * r + 0.5363325363 * g + 0.0514459929 * b);
    const double m = cbrt(0.2119034982 * r + 0.6806995451 * g + 0.1073969566 * b);
    const double s = cbrt(0.0883024619 * r + 0.2817188376 * g + 0.6299787005 * b);
    return (Oklab){0.2104542553 * l + 0.7936177850 * m - 0.0040720468 * s,
                   1.9779984951 * l - 2.4285922050 * m + 0.4505937099 * s,
                   0.0259040371 * l + 0.7827717662 * m - 0.8086757660 * s};
}

static uint16_t channel(double linear)
{
    return linear <= 0 ? 0 : linear >= 1 ? 65535 : (uint16_t)lrint(linear * 65535);
}

static double cube(double x)
{
    return x * x * x;
}

void oklab_to_linear(Oklab color, uint16_t linear[3])
{
    const double l = cube(color.lightness + 0.3963377774 * color.a + 0.2158037573 * color.b);
    const double m = cube(color.lightness - 0.1055613458 * color.a - 0.0638541728 * color.b);
    const double s = cube(color.lightness - 0.0894841775 * color.a - 1.2914855480 * color.b);
    linear[0] = channel(4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s);
    linear[1] = channel(-1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s);
    linear[2] = channel(-0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s);
}

typedef struct Knot {
    double position, value[3];
} Knot;

enum { MARGIN = 2 }; /* knots repeated before and after a turn, to give its ends their slopes */

static Knot knot_of(ColorStop stop, double position)
{
    const Oklab color = oklab_from_srgb(stop.color);
    return (Knot){position, {color.lightness, color.a, color.b}};
}

/* Fills knots[0 .. count) with one turn and MARGIN more on each side, and returns the count. */
static int lay_knots(const Palette *palette, Knot *knots)
{
    const ColorStop *stops = palette->stops, first = stops[0], last = stops[palette->count - 1];
    const bool spans = first.position == 0 && last.position == 1;
    const bool returns = spans && first.color != last.color;
    int count = 0;
    for (int k = 0; k < palette->count - spans; k++)
        knots[count++] = knot_of(stops[k], stops[k].position / (returns ? 2 : 1));
    for (int k = palette->count - 1; returns && k > 0; k--)
        knots[count++] = knot_of(stops[k], 1 - stops[k].position / 2);
    for (int k = 0; k < MARGIN; k++) {
        knots[count + k] = knots[k];
        knots[count + k].position += 1;
        knots[-1 - k] = knots[count - 1 - k];
        knots[-1 - k].position -= 1;
    }
    return count;
}

/*
 * The slope at a knot as a share of the chord's to its neighbor on one `side`. The harmonic mean of
 * the two chords never overshoots; at a peak or a jump each side keeps its own chord.
 */
static double slope_share(const Knot *knot, int side, int part)
{
    const double own =
        (knot[side].value[part] - knot->value[part]) * (knot[-side].position - knot->position);
    const double other =
        (knot[-side].value[part] - knot->value[part]) * (knot[side].position - knot->position);
    return own * other > 0 ? 2 * other / (own + other) : 1;
}

/* The slopes, as shares of the chord's, with which each part leaves a knot and meets the next. */
typedef struct Span {
    const Knot *from;
    double leave[3], arrive[3];
} Span;

static Span span_from(const Knot *from)
{
    Span span = {.from = from};
    for (int part = 0; part < 3; part++) {
        span.leave[part] = slope_share(from, 1, part);
        span.arrive[part] = slope_share(from + 1, -1, part);
    }
    return span;
}

/* A cubic between knots: straight lines would show each stop as a bright or dark seam. */
static inline double between(const Span *span, int part, double t)
{
    const Knot *from = span->from;
    const double leave = span->leave[part], arrive = span->arrive[part];
    const double eased = t + t * (1 - t) * ((leave - 1) * (1 - t) - (arrive - 1) * t);
    return from->value[part] + (from[1].value[part] - from->value[part]) * eased;
}

static void add_samples(const Palette *palette, bool stepped, double weight, Oklab *colors,
                        int count)
{
    Knot *storage = allocate(2 * (size_t)(palette->count + MARGIN), sizeof *storage);
    const Knot *const end = storage + MARGIN + lay_knots(palette, storage + MARGIN);
    const Knot *from = storage + MARGIN - 1;
    Span span = {0};
    for (int i = 0; i < count; i++) {
        const double position = (double)i / count;
        while (from + 1 < end && from[1].position <= position)
            from++;
        if (span.from != from)
            span = span_from(from);
        const double t =
            stepped ? 0 : (position - from->position) / (from[1].position - from->position);
        colors[i].lightness += weight * between(&span, 0, t);
        colors[i].a += weight * between(&span, 1, t);
        colors[i].b += weight * between(&span, 2, t);
    }
    free(storage);
}

void palette_sample(const Palette *palette, bool stepped, Oklab *colors, int count)
{
    for (int i = 0; i < count; i++)
        colors[i] = (Oklab){0};
    for (const Palette *part = palette; part; part = part->next)
        add_samples(part, stepped, palette->next ? part->weight : 1, colors, count);
}

bool palette_ramp(const Scene *scene, const char *usual, Oklab *colors, int count, Error *error)
{
    Palette palette;
    if (!palette_parse_or(&palette, scene->palette, usual, error))
        return false;
    palette_sample(&palette, scene->stepped, colors, count);
    palette_free(&palette);
    return true;
}
