/* One reference iteration. reference/kernels/NAME.c defines reference_kernel_NAME. */
#pragma once

#include "backend/backend.h"

typedef struct ReferenceKernel {
    Kernel kernel;

    /* Sample (i, j) of a region. Adds its steps to `*iterations`; may give up once cancelled. */
    Sample (*sample)(const Plan *plan, const Region *region, int i, int j, const Control *control,
                     uint64_t *iterations);

    /* In place of `sample`, where samples are not independent: a whole region at once. */
    bool (*region)(Backend *backend, const Plan *plan, Region region, const Field *field,
                   Control *control, Error *error);
} ReferenceKernel;

const ReferenceKernel *reference_kernel(const Plan *plan);
