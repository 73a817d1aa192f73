#include "gpu/newton.h"

const GpuKernel gpu_kernel_newton = {
    .kernel = KERNEL_NEWTON, .describe = gpu_describe_newton, .bind = gpu_bind_newton};
