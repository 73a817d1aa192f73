#include "gpu/naive.h"

#include <assert.h>

#include "gpu/kernel.h"
#include "gpu/ops.h"
#include "plan/newton.h"

enum {
    GROUP_SIDE = 8,
    BAND_STEPS = 1 << 29, /* in one dispatch: well within a watchdog's patience */
};

static bool use_naive(Gpu *gpu, const Plan *plan, Error *error)
{
    Buffer defines = {0};
    shader_define(&defines, "DOUBLE", gpu_uses_doubles(plan));
    shader_define(&defines, "JULIA", plan->julia);
    shader_define(&defines, "NEWTON", plan->kernel == KERNEL_NEWTON);
    const bool ok = gpu_check_doubles(gpu, plan, error) && gpu_enter(gpu, error) &&
                    gpu_use(gpu, &(ShaderSource){"naive.comp", defines.text, NULL}, error);
    buffer_free(&defines);
    if (ok && plan->kernel == KERNEL_NEWTON) {
        gpu_set_pairs(gpu, plan, "roots", plan->anchors, 3);
        gpu_set_real(gpu, plan, "arrival", newton_tables(plan)->arrival);
    }
    return ok;
}

bool gpu_iterate_naively(Backend *backend, const Plan *plan, Surface *surface, Error *error)
{
    assert(plan->iterations < GPU_LOOP_TRIPS);
    Gpu *gpu = (Gpu *)backend;
    if (!use_naive(gpu, plan, error))
        return false;
    const Region whole = plan_region(plan);
    const int rows = (BAND_STEPS / plan->iterations / whole.width / GROUP_SIDE + 1) * GROUP_SIDE;
    for (int y = 0; y < whole.height; y += rows) {
        const Region band = region_part(whole, 0, y, whole.width,
                                        whole.height - y < rows ? whole.height - y : rows);
        gpu_bind_plan(gpu, plan, &band);
        gpu_bind_target(gpu, &(Placement){surface, 0, y, 1});
        glUniform2i(gpu_uniform(gpu, "region_size"), band.width, band.height);
        glDispatchCompute((GLuint)(band.width + GROUP_SIDE - 1) / GROUP_SIDE,
                          (GLuint)(band.height + GROUP_SIDE - 1) / GROUP_SIDE, 1);
        if (!gpu_finish(gpu, error))
            return false;
    }
    return true;
}
