/* The job and the tables of Newton's method on a polynomial, which both of its kernels share. */
#pragma once

#include "gpu/kernel.h"

bool gpu_describe_newton(const Gpu *gpu, const Plan *plan, GpuJob *job, Error *error);
bool gpu_bind_newton(Gpu *gpu, const Plan *plan, const Region *region, Error *error);
