#include "render/look.h"

#include <math.h>

#include "render/render.h"

/*
 * After n steps into a parabolic gate an orbit moves by 1/n^2. Floats round that to nothing within
 * some thousands of steps, and the cycle that they then find proves nothing.
 */
enum { FLOATS_STICK = 2000 };

/* An even grid over the picture, centered on it. */
static Region grid_of(const Scene *scene, int stride)
{
    const double pixels = (double)scene->width * scene->height;
    const int step = stride * (int)ceil(fmax(sqrt(pixels / LOOK_SAMPLES),
                                             fmax(scene->width, scene->height) / LOOK_SAMPLES));
    return (Region){.x = (scene->width - 1) % step / 2,
                    .y = (scene->height - 1) % step / 2,
                    .width = (scene->width - 1) / step + 1,
                    .height = (scene->height - 1) / step + 1,
                    .step = step};
}

static bool sample(Look *look, const Looker *looker, const Plan *plan, int stride)
{
    const Scene *scene = &plan->scene;
    if (plan->kernel == KERNEL_POINTS || scene->method == METHOD_FINAL ||
        scene->method == METHOD_SENSITIVITY)
        return true;

    const Region grid = grid_of(scene, stride);
    Backend *cpu = looker->cpu;
    const uint64_t before = cpu->iterations;
    const bool overran = cpu->overran; /* scouts may go to the highest limit */
    look->total = grid.width * grid.height;
    control_begin(looker->control, "surveying", (uint64_t)look->total);
    const bool ok =
        field_init(&look->field, grid.width, grid.height, plan->detail, looker->error) &&
        render_field(cpu, plan, grid, &look->field, looker->control, looker->error);
    look->steps = (double)(cpu->iterations - before);
    cpu->iterations = before;
    cpu->overran = overran;
    if (!ok) {
        look_free(look);
        return false;
    }
    look->escaped = look_count(look, -1, INT32_MAX);
    const bool may_stick = plan->precision == PRECISION_F32 && plan->iterations > FLOATS_STICK;
    look->undecided = look_count(look, may_stick ? INT32_MIN : COUNT_CYCLE, COUNT_UNDECIDED);
    return true;
}

bool look_take(Look *look, const Looker *looker, int64_t limit, int stride, const Plan *previous)
{
    PlanOptions options = looker->options;
    options.direct = options.floats_only = false;
    options.precision = options.precision == PRECISION_FLOATS ? PRECISION_AUTO : options.precision;
    options.pool = looker->cpu->pool;
    options.previous = previous ? previous : options.previous;
    Scene scene;
    scene_clone(&scene, looker->scene);
    scene.iterations = limit;
    *look = (Look){.plan = plan_new(&scene, &options, looker->control, looker->error)};
    scene_free(&scene);
    return look->plan && sample(look, looker, look->plan, stride);
}

bool look_at_plan(Look *look, const Looker *looker, const Plan *plan)
{
    *look = (Look){0};
    return sample(look, looker, plan, 1);
}

int look_count(const Look *look, int64_t low, int64_t high)
{
    int count = 0;
    for (int k = 0; k < look->total; k++)
        count += look->field.count[k] > low && look->field.count[k] <= high;
    return count;
}

void look_free(Look *look)
{
    plan_free(look->plan);
    field_free(&look->field);
    *look = (Look){0};
}
