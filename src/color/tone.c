#include "color/tone.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The geometric mean of how far counts lie above `low`, with a floor that keeps it positive. */
static double typical_excess(const double *counts, int length, double low)
{
    double logarithms = 0;
    for (int i = 0; i < length; i++)
        logarithms += log(fmax(counts[i] - low, 0) + 2);
    return exp(logarithms / length);
}

/* Only means over shares of the sorted counts are used, because they move smoothly with the view.
 */
static Tone tone_of_counts(const double *counts, int length, bool basins)
{
    if (basins)
        return (Tone){.low = counts[0], .spread = typical_excess(counts, length, counts[0])};

    const int lowest = length / 10 + 1, highest = length / 25 + 1;
    double low = 0;
    for (int i = 0; i < lowest; i++)
        low += counts[i] / lowest;
    /* Where counts have no long tail, a narrower spread lets the highest still reach far. */
    double root_of_high = 0;
    for (int i = length - highest; i < length; i++)
        root_of_high += sqrt(fmax(counts[i] - low, 0) + 2) / highest;
    const double high = root_of_high * root_of_high;
    return (Tone){.low = low,
                  .spread = fmax(fmin(typical_excess(counts, length, low), high / 9), 1)};
}

Tone tone_of_field(const Field *field, const Plan *plan)
{
    double *counts = allocate((size_t)field->width * (size_t)field->height, sizeof *counts);
    int length = 0;
    for (int y = 0; y < field->height; y++) {
        for (int x = 0; x < field->width; x++) {
            const Sample sample = field_get(field, x, y);
            if (sample.count >= 0)
                counts[length++] = sample.count + (double)sample.fraction;
        }
    }
    qsort(counts, (size_t)length, sizeof *counts, ascending);
    const Scene *scene = &plan->scene;
    const bool basins =
        (scene->fractal == FRACTAL_NEWTON || (plan->basins.arrives && !plan->basins.alike)) &&
        scene->coloring != STYLE_SMOOTH;
    const Tone tone = length > 0 ? tone_of_counts(counts, length, basins) : PLAIN_TONE;
    free(counts);
    return tone;
}
