/* What a refiner's work would cost, and what it can keep. Nothing here changes it. */
#include "base/clock.h"
#include "explorer/model/scene_diff.h"
#include "explorer/paint/steps.h"

/* At 8 to 16 bytes each. */
enum { MAX_KEPT_SAMPLES = 40000000 };

/* Fewer samples than these leave a graphics card, or a software driver, partly idle. */
enum { CARD_SAMPLES = 8192, SOFTWARE_SAMPLES = 2048 };

bool refiner_has_points(const Refiner *refiner)
{
    return refiner->frame->plan->kernel == KERNEL_POINTS;
}

int64_t refiner_pixels(const Refiner *refiner)
{
    return (int64_t)refiner->view.width * refiner->view.height;
}

int refiner_samples_wanted(const Refiner *refiner)
{
    const int own = refiner->request.still.samples;
    return own != 1 || refiner_has_points(refiner) ? own : refiner->request.samples;
}

bool refiner_can_keep(const Refiner *refiner, int samples)
{
    return samples != SAMPLES_AUTO && !refiner->request.still.dither && samples <= MAX_SURFACES &&
           samples * refiner_pixels(refiner) <= MAX_KEPT_SAMPLES;
}

bool refiner_find_pan(const Refiner *refiner, Point *pan)
{
    const Scene *wanted = &refiner->request.still;
    if (!refiner->frame || !refiner->canvas.surface || refiner_has_points(refiner) ||
        !same_but_center(&refiner->view, wanted))
        return false;
    const Point moved = view_map(&refiner->view, wanted).origin;
    *pan = (Point){round(moved.x), round(moved.y)};
    return hypot(moved.x - pan->x, moved.y - pan->y) < 0.05 && fabs(pan->x) < wanted->width &&
           fabs(pan->y) < wanted->height;
}

int refiner_coarsest(const Refiner *refiner)
{
    const Backend *backend = refiner->backend;
    const int least = backend->kind != BACKEND_GPU ? 0
                      : backend->software          ? SOFTWARE_SAMPLES
                                                   : CARD_SAMPLES;
    int level = CANVAS_LEVELS - 1;
    while (level > 0 && refiner_pixels(refiner) >> 2 * level < least)
        level--;
    return level;
}

/* An even power has one value at z and -z, to the last bit, and so has every later step. */
static bool is_symmetric(const Plan *plan)
{
    const DecimalComplex zero = {0};
    return plan->kernel == KERNEL_POWER && plan->julia && plan->degree % 2 == 0 &&
           plan->scene.relief == 0 && decimal_complex_equal(&plan->scene.center, &zero);
}

double refiner_paint_share(const Refiner *refiner)
{
    if (!refiner->backend->ops->paint || refiner->fill != picture_fill_image || !refiner->drafted ||
        refiner->shown || refiner->mixed || refiner_has_points(refiner) ||
        refiner->view.samples != 1 || canvas_level(&refiner->canvas) < CANVAS_LEVELS)
        return 0;
    return is_symmetric(refiner->frame->plan) ? 0.5 : 1;
}

static double level_seconds(const Refiner *refiner, int level)
{
    const double share = level == 0 ? refiner_paint_share(refiner) : 0;
    if (share > 0)
        return share * (double)refiner_pixels(refiner) * (refiner->rate + refiner->finish);
    const Pass pass = canvas_pass(&refiner->canvas, level);
    const double pixels = (double)(refiner_pixels(refiner) >> 2 * level);
    return (double)pass_size(&pass) * refiner->rate + pixels * refiner->finish;
}

/* It takes a clear gain to go finer than the last picture, so that the resolution does not flap. */
bool refiner_level_fits(const Refiner *refiner, int level)
{
    const double allowed = refiner->request.budget * (level < refiner->level ? 0.85 : 1.25);
    return clock_seconds() - refiner->began + level_seconds(refiner, level) <= allowed;
}

int refiner_next_level(const Refiner *refiner)
{
    const int complete = canvas_level(&refiner->canvas);
    if (refiner_has_points(refiner))
        return 0;
    if (complete < CANVAS_LEVELS)
        return complete - 1;
    if (refiner->shown || refiner->rate == 0)
        return refiner->shown ? refiner->level : refiner_coarsest(refiner);
    int level = 0;
    while (level < refiner_coarsest(refiner) && !refiner_level_fits(refiner, level))
        level++;
    return level;
}

double refiner_least_band(const Refiner *refiner)
{
    const Backend *backend = refiner->backend;
    if (backend->kind == BACKEND_GPU)
        return backend->software ? 8192 : 262144;
    return 2048.0 * pool_size(backend->pool);
}

Cost refiner_cost(const Refiner *refiner)
{
    return (Cost){refiner->chart.planning, refiner->rate > 0 ? refiner->rate : 1e-6};
}

bool refiner_flies(const Refiner *refiner)
{
    Point pan;
    const bool slow = (double)refiner_pixels(refiner) * (refiner->rate + refiner->finish) >
                      refiner->request.budget * (refiner->flying ? 0.6 : 1.25);
    return refiner->request.roams && refiner->request.pace == PACE_FIELD && refiner->frame &&
           slow && !refiner_has_points(refiner) && !refiner_find_pan(refiner, &pan) &&
           same_subject(&refiner->view, &refiner->request.still);
}

Order refiner_order(const Refiner *refiner)
{
    if (!refiner->request.roams || !refiner->roaming || refiner->chart.refused ||
        refiner_has_points(refiner))
        return (Order){0};
    const Order backdrop = order_backdrop(&refiner->atlas, refiner_cost(refiner));
    /* Going in, a view uncovers nothing. */
    if (!refiner->flying || (backdrop.samples > 0 && refiner->course.zoom <= 0))
        return backdrop;
    return order_ahead(&refiner->atlas, &refiner->course, &refiner->request.still,
                       refiner_cost(refiner), refiner->request.budget);
}
