// The tables of plan/newton.h and deep/newton.h, as gpu/newton.c puts them on the device.

#include "deep.glsl"

#define FIRST_MARK 8
#define LONG_STEP 2
#define TOO_FAR 8
#define POLE (-900) // the exponent of DEEP_NEWTON_POLE

// The offsets, the leaps, the pull and the stages' terms. Each is a plain Number in `numbers`, and
// a mantissa and then an exponent in `scaled_numbers`.
TABLE(1, numbers);
TABLE(2, scaled_numbers);
TABLE(3, stages); // first, top, bottom

uniform int root_count, first_leap, leap_count, pull_place, far_exponent;
uniform int stage_count, first_anchor, journey_steps, journey_exponent;
uniform float log_square;

Scaled scaled_number(int index)
{
    return Scaled(number_of(table_entry(scaled_numbers, 2 * index)),
                  int(table_entry(scaled_numbers, 2 * index + 1).x));
}

// Of the offset from a root, a pole or, last, the centroid to an anchor.
int offset_place(int anchor, int point)
{
    return anchor * 2 * root_count + point;
}

Sample arrived_sample(int count, float log_before, float log_after, int root)
{
    precise float before = log_before + log_square, after = log_after + log_square;
    return Sample(count, arrival_fraction(before, after), root, 0.0);
}
