// What the two kernels of deep zoom share: deep/deep.h's grid, and gpu/texels.h's tables.

#include "number.glsl"
#include "plan.glsl"
#include "table.glsl"

uniform uvec4 deep_origin, deep_center, deep_right, deep_down; // the origin is (u, v) of pixel 0, 0

// From the reference point to sample (i, j), without the grid's exponent.
Number deep_offset(ivec2 ij)
{
    Number uv = number_add(number_of(Pair(sample_pixel(ij))), number_of(deep_origin));
#ifdef SPOTS
    uv = number_add(uv, number_of(Pair(sample_shift(ij))));
#endif
    Number u = number_dot(uv, number_of(Pair(1, 0))), v = number_dot(uv, number_of(Pair(0, 1)));
    return number_add(number_of(deep_center), number_add(number_mul(u, number_of(deep_right)),
                                                         number_mul(v, number_of(deep_down))));
}
