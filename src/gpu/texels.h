/*
 * What the kernels of deep zoom put on the device, for shaders/deep.glsl. Their tables are buffer
 * textures: a storage block may hold as little as 16 MiB.
 */
#pragma once

#include "deep/deep.h"
#include "gpu/device.h"

typedef union Texel {
    int32_t ints[4];
    float floats[4];
    double doubles[2];
} Texel;

/* A Number of shaders/number.glsl, in the form that the plan uses. */
Texel texel_of(const Plan *plan, Complex value);

/* Sets a uniform uvec4, or an array of them, to Numbers. */
void gpu_set_numbers(const Gpu *gpu, const Plan *plan, const char *name, const Complex *values,
                     int count);

/* Sets the uniforms of deep.glsl. */
void gpu_bind_deep(const Gpu *gpu, const Plan *plan, const DeepGrid *grid, const Region *region);

typedef Texel TexelSource(const Plan *plan, int32_t index);

/* Binds image unit `unit`, from 1 on, to a table that is uploaded once for each plan. */
bool gpu_bind_texels(Gpu *gpu, const Plan *plan, int unit, int64_t count, TexelSource *source,
                     Error *error);
