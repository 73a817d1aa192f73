#include "explorer/paint/refiner.h"

#include <stdlib.h>

#include "base/memory.h"
#include "explorer/model/scene_diff.h"
#include "explorer/paint/steps.h"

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
    chart_drop(refiner);
    plan_free(refiner->chart.plan);
    atlas_clear(&refiner->atlas, refiner->backend);
    canvas_free(&refiner->canvas, refiner->backend);
    frame_free(refiner->frame);
    request_free(&refiner->request);
    scene_free(&refiner->view);
    free(refiner);
}

void refiner_set_memory(Refiner *refiner, size_t bytes)
{
    refiner->atlas.budget = bytes;
}

size_t refiner_memory(const Refiner *refiner)
{
    return refiner->atlas.bytes;
}

/* Keeps the course, the atlas and the sheet in hand up with a request that is not yet taken. */
static void follow(Refiner *refiner, const Request *request)
{
    const Request *old = &refiner->request;
    const bool same = same_subject(&old->still, &request->still);
    const bool moving = request->pace == PACE_FIELD;
    if (!same || !moving || old->pace != PACE_FIELD)
        refiner->course = (Course){0};
    else if (request->serial != old->serial)
        course_follow(&refiner->course, &old->still, &request->still, request->at - old->at);
    if (!same || (!moving && !same_field(&old->still, &request->still)) ||
        (!moving && refiner->flying))
        chart_drop(refiner);
    refiner->roaming = same || !moving;
    refiner->chart.refused = refiner->chart.refused && same && moving;
    refiner->chart.recolor = refiner->chart.recolor || !same_but_view(&old->still, &request->still);
    refiner->chart.stack_due = true;
    refiner->chart.worked = false;
    atlas_look(&refiner->atlas, refiner->backend, &request->still);
}

void refiner_aim(Refiner *refiner, const Request *request)
{
    const Scene *old = &refiner->request.still, *new = &request->still;
    follow(refiner, request);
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
    refiner->flying = refiner->stale && refiner_flies(refiner);
}

/* The way to the first picture of a frame, or to a canvas that can give one. */
static Step *first_step(const Refiner *refiner, int level)
{
    if (level == CANVAS_LEVELS)
        return refiner_paint_share(refiner) > 0 && refiner_next_level(refiner) == 0 ? step_paint
                                                                                    : step_level;
    return level > 0 && refiner_level_fits(refiner, level - 1) ? step_level : step_color;
}

static Step *chart_step(const Refiner *refiner)
{
    if (refiner->chart.sheet.surface)
        return step_sheet;
    return refiner_order(refiner).samples > 0 ? step_order : NULL;
}

static bool is_flying(const Refiner *refiner)
{
    return refiner->flying && refiner->stale && !refiner->chart.refused;
}

/* NULL when there is nothing to do. */
static Step *next_step(const Refiner *refiner)
{
    const bool moving = refiner->request.pace == PACE_FIELD;
    const int level = canvas_level(&refiner->canvas);
    if (refiner->failed)
        return NULL;
    if (is_flying(refiner))
        return refiner->canvas.surface    ? step_shelve
               : refiner->chart.stack_due ? step_stack
                                          : chart_step(refiner);
    Point pan;
    if (refiner->stale)
        return moving || (refiner_find_pan(refiner, &pan) && (pan.x != 0 || pan.y != 0))
                   ? step_draft
                   : step_settle;
    if (!refiner->shown)
        return first_step(refiner, level);
    Step *const charting = chart_step(refiner);
    if (moving && charting)
        return charting;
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
    if (charting && refiner->request.pace == PACE_REST && refiner->sample_goal == 0)
        return charting;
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

/* Whether the next step is for a sheet of a view in motion. */
static bool charts_in_motion(const Refiner *refiner)
{
    Step *const step = refiner->request.pace == PACE_FIELD ? next_step(refiner) : NULL;
    return step == step_order || step == step_sheet;
}

bool refiner_satisfied(const Refiner *refiner)
{
    if (is_flying(refiner))
        return refiner->shown || refiner->chart.worked;
    /* A backdrop is begun between two drafts, or there might never be time for one. */
    return refiner->shown && !charts_in_motion(refiner);
}

double refiner_patience(const Refiner *refiner)
{
    if (is_flying(refiner) || charts_in_motion(refiner))
        return INFINITY;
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
    refiner->chart.worked = step == step_sheet;
    if (!step || (step(refiner, picture, control, error) &&
                  (!*picture || (*picture)->is_sheet || chart_attach(refiner, *picture, error))))
        return true;
    picture_free(*picture);
    *picture = NULL;
    refiner->failed = error->kind != ERROR_CANCELLED;
    return false;
}
