#include "explorer/paint/refiner.h"

#include <stdlib.h>

#include "base/clock.h"
#include "base/memory.h"
#include "explorer/model/scene_diff.h"
#include "explorer/paint/steps.h"

/* At 8 to 16 bytes each. */
enum { MAX_KEPT_SAMPLES = 40000000 };

/* Fewer samples than these leave a graphics card, or a software driver, partly idle. */
enum { CARD_SAMPLES = 8192, SOFTWARE_SAMPLES = 2048 };

Refiner *refiner_new(Backend *backend, const PlanOptions *options, PictureFill *fill)
{
    Refiner *refiner = allocate(1, sizeof *refiner);
    *refiner = (Refiner){.backend = backend, .options = *options, .fill = fill, .failed = true};
    refiner->options.best_effort = true;
    scene_init(&refiner->request.scene);
    scene_init(&refiner->request.still);
    scene_init(&refiner->view);
    return refiner;
}

void refiner_free(Refiner *refiner)
{
    damping_recall(&refiner->damping);
    refiner_drop_samples(refiner);
    canvas_free(&refiner->canvas, refiner->backend);
    frame_free(refiner->frame);
    request_free(&refiner->request);
    scene_free(&refiner->view);
    free(refiner);
}

void refiner_aim(Refiner *refiner, const Request *request)
{
    const Scene *old = &refiner->request.still, *new = &request->still;
    if (refiner->failed || !same_field(old, new)) {
        refiner->stale = true;
        refiner->shown = false;
    } else {
        refiner->recolor = refiner->recolor || !scene_equal(old, new);
        refiner->owed = refiner->owed || refiner->recolor ||
                        request->serial != refiner->request.serial ||
                        request->samples != refiner->request.samples ||
                        (refiner->request.pace == PACE_COLORS && request->pace == PACE_REST);
        /* A frame has a tone only if its colors needed one, and a film's is that of its motion. */
        if (coloring_needs_tone(old) != coloring_needs_tone(new) ||
            !same_field(&refiner->request.scene, &request->scene))
            refiner->settled = false;
    }
    refiner->failed = false;
    request_free(&refiner->request);
    request_clone(&refiner->request, request);
}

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
static bool level_fits(const Refiner *refiner, int level)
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
    while (level < refiner_coarsest(refiner) && !level_fits(refiner, level))
        level++;
    return level;
}

/* The way to the first picture of a frame, or to a canvas that can give one. */
static Step *first_step(const Refiner *refiner, int level)
{
    if (level == CANVAS_LEVELS)
        return refiner_paint_share(refiner) > 0 && refiner_next_level(refiner) == 0 ? step_paint
                                                                                    : step_level;
    return level > 0 && level_fits(refiner, level - 1) ? step_level : step_color;
}

/* NULL when there is nothing to do. */
static Step *next_step(const Refiner *refiner)
{
    const bool moving = refiner->request.pace == PACE_FIELD;
    const int level = canvas_level(&refiner->canvas);
    if (refiner->failed)
        return NULL;
    Point pan;
    if (refiner->stale)
        return moving || (refiner_find_pan(refiner, &pan) && (pan.x != 0 || pan.y != 0))
                   ? step_draft
                   : step_settle;
    if (!refiner->shown)
        return first_step(refiner, level);
    /* After a pan the draft is completed first: it lacks little, and settling will redo it all. */
    if (!moving && !refiner->settled && (level == 0 || !refiner->mixed))
        return step_settle;
    if (moving && refiner->painted && !refiner->owed)
        return NULL;
    if (refiner->owed && level < CANVAS_LEVELS)
        return step_color;
    if (level > 0)
        return step_level;
    if (refiner->settled && refiner->mixed)
        return step_redo;
    const int wanted = refiner_samples_wanted(refiner);
    if (!refiner->settled || refiner->request.pace != PACE_REST ||
        (wanted == 1 && !refiner->request.still.dither) ||
        (refiner->sample_goal == wanted && refiner->sample_count == wanted))
        return NULL;
    return refiner_can_keep(refiner, wanted) ? step_sample : step_whole;
}

bool refiner_busy(const Refiner *refiner)
{
    return next_step(refiner);
}

double refiner_patience(const Refiner *refiner)
{
    if (refiner->shown)
        return 0;
    const bool can_go_coarser = !refiner->stale && !refiner_has_points(refiner) &&
                                refiner->level < refiner_coarsest(refiner);
    return can_go_coarser ? 4 * refiner->request.budget : INFINITY;
}

bool refiner_fragile(const Refiner *refiner)
{
    return next_step(refiner) == step_whole;
}

bool refiner_step(Refiner *refiner, Picture **picture, Control *control, Error *error)
{
    *picture = NULL;
    Step *step = next_step(refiner);
    if (!step || step(refiner, picture, control, error))
        return true;
    picture_free(*picture);
    *picture = NULL;
    refiner->failed = error->kind != ERROR_CANCELLED;
    return false;
}
