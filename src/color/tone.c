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

/* Of sorted values, the mean of those between two shares of them. */
static double mean_between(const double *values, int length, double from, double to)
{
    const int first = (int)(fmax(from, 0) * (length - 1)), last = (int)(fmin(to, 1) * (length - 1));
    double sum = 0;
    for (int i = first; i <= last; i++)
        sum += values[i];
    return sum / (last - first + 1);
}

static void find_middle(const double *values, int length, double least_spread, double *middle,
                        double *log_spread)
{
    if (length == 0)
        return;
    const double spread =
        mean_between(values, length, 0.5, 0.97) - mean_between(values, length, 0.03, 0.5);
    *middle = mean_between(values, length, 0.25, 0.75);
    *log_spread = log(fmax(spread, least_spread));
}

static void find_quantiles(Tone *tone, const double *counts, int length)
{
    const double step = 1.0 / (TONE_QUANTILES - 1);
    for (int k = 0; k < TONE_QUANTILES && length > 0; k++) {
        const double count = mean_between(counts, length, (k - 0.5) * step, (k + 0.5) * step);
        const double x = (count - tone->low) / tone->spread;
        tone->shape.quantiles[k] = x > 0 ? log2(1 + x) : x / M_LN2;
    }
}

typedef struct List {
    double *values;
    int length;
} List;

Tone tone_of_field(const Field *field, const Plan *plan)
{
    const ShadeMode mode = coloring_mode(&plan->scene, plan);
    const size_t samples = (size_t)field->width * (size_t)field->height;
    double *memory = allocate(3 * samples, sizeof *memory);
    List counts = {memory, 0}, arrivals = {memory + samples, 0}, looks = {memory + 2 * samples, 0};
    for (int y = 0; y < field->height; y++) {
        for (int x = 0; x < field->width; x++) {
            const Sample sample = field_get(field, x, y);
            if (sample.count < 0)
                continue;
            const bool apart = mode == SHADE_SETTLED && sample.a < 1e37F;
            List *list = apart ? &arrivals : &counts;
            list->values[list->length++] = sample.count + (double)sample.fraction;
            if (!apart || plan->scene.interior == INTERIOR_FLAT)
                looks.values[looks.length++] = look_in(sample.fraction);
        }
    }
    const List *const lists[] = {&counts, &arrivals, &looks};
    for (int k = 0; k < COUNT_OF(lists); k++)
        qsort(lists[k]->values, (size_t)lists[k]->length, sizeof *memory, ascending);
    const bool basins = scene_finds_roots(&plan->scene) && plan->scene.coloring != STYLE_SMOOTH;
    Tone tone =
        counts.length > 0 ? tone_of_counts(counts.values, counts.length, basins) : PLAIN_TONE;
    ToneShape *shape = &tone.shape;
    find_quantiles(&tone, counts.values, counts.length);
    find_middle(arrivals.values, arrivals.length, 1, &shape->arrival_middle,
                &shape->arrival_log_spread);
    if (plan->gather.kind != GATHER_NOTHING)
        find_middle(looks.values, looks.length, 1.0 / 256, &shape->look_middle,
                    &shape->look_log_spread);
    free(memory);
    return tone;
}
