#include "gpu/newton.h"

const GpuKernel gpu_kernel_deep_newton = {
    .kernel = KERNEL_DEEP_NEWTON, .describe = gpu_describe_newton, .bind = gpu_bind_newton};
