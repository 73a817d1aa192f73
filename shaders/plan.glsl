// What every kernel knows of its plan and region (see gpu_bind_plan): plan/plan.h, plan/smooth.h.

#include "log2.glsl"
#include "real.glsl"
#include "target.glsl"

uniform ivec3 region; // x, y, step
uniform Pair grid_offset, grid_center, grid_rest, grid_right, grid_down;
uniform Real grid_pixel;

uniform int plan_iterations;
uniform Pair plan_c, plan_start;
uniform Real plan_escape;
uniform float smooth_base, smooth_scale;

// plan/spots.h. Left out where a region has none, if the driver pays for untaken branches.
#ifdef SPOTS
layout(binding = 0) uniform isampler2D spots; // from the region's first row on
uniform ivec2 spots_size;                     // 0 for a region without them

ivec2 spot_of(ivec2 ij)
{
    return texelFetch(spots, min(ivec2(region.x + ij.x >> 3, ij.y), spots_size - 1), 0).xy;
}
#endif

// The column and row of sample (i, j).
ivec2 sample_pixel(ivec2 ij)
{
#ifdef SPOTS
    if (spots_size.x > 0)
        return spot_of(ij) >> 8;
#endif
    return region.xy + ij * region.z;
}

// How far it lies from where the region's dx and dy put it.
vec2 sample_shift(ivec2 ij)
{
#ifdef SPOTS
    if (spots_size.x > 0)
        return vec2((spot_of(ij) + (region.x + ij.x) * ivec2(32, 96) & 255) - 128) * 0.00390625;
#endif
    return vec2(0);
}

// (u, v) of sample (i, j): pixels right of and below the center.
Pair sample_offset(ivec2 ij)
{
#ifdef SPOTS
    return pair_add(Pair(sample_pixel(ij)), pair_add(Pair(sample_shift(ij)), grid_offset));
#else
    return pair_add(Pair(sample_pixel(ij)), grid_offset);
#endif
}

Pair sample_point(ivec2 ij)
{
    Pair uv = sample_offset(ij);
    precise Pair point = grid_center + (grid_rest + (uv.x * grid_right + uv.y * grid_down));
    return point;
}

float log2_real(Real x)
{
#if DOUBLE
    return log2_halves(unpackDouble2x32(x));
#else
    return log2_float(x);
#endif
}

float clamp_fraction(float fraction)
{
    return fraction > 0.0 ? min(fraction, 1.0) : 0.0;
}

float escape_fraction(float log_norm)
{
    precise float fraction = 1.0 + (smooth_base - log2_float(log_norm)) * smooth_scale;
    return clamp_fraction(fraction);
}

float arrival_fraction(float log_before, float log_after)
{
    precise float quadratic = 1.0 + (log2_float(-smooth_base) - log2_float(-log_after));
    const float MOST_LOG_GAIN = 72.0;
    precise float linear = (log_before - smooth_base) / min(log_before - log_after, MOST_LOG_GAIN);
    return clamp_fraction(smooth_scale > 0.0 ? quadratic : linear);
}

// The sample of an orbit that escaped, from log2 |z|^2 and, for DETAIL_DISTANCE, z / (dz/dpixel).
Sample escaped_sample(int count, float log_norm, vec2 ratio)
{
    precise vec2 away = ratio * (log_norm * 0.34657359); // ln 2 / 2
    // As bits, so that infinity and NaN fail the test whatever the compiler assumes of them.
    bool finite = floatBitsToUint(abs(away.x) + abs(away.y)) < floatBitsToUint(1e18);
    return Sample(count, escape_fraction(log_norm), finite ? away.x : 0.0, finite ? away.y : 0.0);
}

Sample escaped_sample(int count, Pair z, vec2 ratio)
{
    return escaped_sample(count, log2_real(pair_norm(z)), ratio);
}
