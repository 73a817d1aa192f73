/* The routines of a wide plan, for shaders/wide.glsl. */
#pragma once

#include "gpu/kernel.h"

/* Adds the shader's variant, and the statements START and STEP, and sizes the job. */
void gpu_describe_routines(const Plan *plan, GpuJob *job);

bool gpu_bind_routines(Gpu *gpu, const Plan *plan, Error *error);
