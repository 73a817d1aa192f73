#include "explorer/paint/steps.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/memory.h"
#include "cpu/mirror.h"
#include "explorer/model/scene_diff.h"
#include "film/film.h"
#include "render/render.h"

/* New colors wait for the band in hand. */
static const double BAND_SECONDS = 0.1;

void refiner_drop_samples(Refiner *refiner)
{
    for (int i = 0; i < MAX_SURFACES; i++) {
        if (refiner->samples[i] && refiner->pass.surface == refiner->samples[i])
            refiner->pass = (Pass){0};
        if (refiner->samples[i])
            refiner->backend->ops->surface_free(refiner->backend, refiner->samples[i]);
        refiner->samples[i] = NULL;
    }
    refiner->sample_goal = refiner->sample_count = 0;
}

static void take_frame(Refiner *refiner, Frame *frame, const Scene *view)
{
    if (!refiner->chart.sheet.surface) {
        plan_free(refiner->chart.plan);
        refiner->chart.plan = NULL;
    }
    frame_free(refiner->frame);
    refiner->frame = frame;
    scene_copy(&refiner->view, view);
    refiner->stale = refiner->recolor = refiner->painted = false;
}

static bool clear_canvas(Refiner *refiner, Error *error)
{
    refiner_drop_samples(refiner);
    refiner->pass = (Pass){0};
    refiner->mixed = false;
    refiner->spent = 0;
    return canvas_reset(&refiner->canvas, refiner->backend, refiner->frame->plan, error);
}

static PlanOptions plan_options(const Refiner *refiner)
{
    PlanOptions options = refiner->options;
    options.previous = refiner->frame ? refiner->frame->plan : NULL;
    return options;
}

bool step_draft(Refiner *refiner, Picture **picture, Control *control, Error *error)
{
    (void)picture;
    Scene view;
    scene_clone(&view, &refiner->request.still);
    Point pan = {0};
    const bool pans = refiner_find_pan(refiner, &pan);
    if (!pans && refiner->settled)
        chart_shelve(refiner);
    if (pans && refiner->level > 0) {
        /* The level on show survives only a shift by a multiple of its step. */
        const double step = 1 << refiner->level;
        const Point shift = {step * round(pan.x / step), step * round(pan.y / step)};
        view_pan(&view, shift.x - pan.x, shift.y - pan.y);
        pan = shift;
    }
    refiner->began = clock_seconds();
    Frame *frame = damping_frame(&refiner->damping, refiner->backend, &view, plan_options(refiner),
                                 control, error);
    if (frame) {
        Plan *spent = refiner->frame ? refiner->frame->plan : NULL;
        if (spent)
            refiner->frame->plan = NULL;
        take_frame(refiner, frame, &view);
        damping_scout(&refiner->damping, refiner->backend, &view, refiner->options, spent);
    }
    scene_free(&view);
    if (!frame)
        return false;
    /* Slow planning must not use up the budget: a coarser picture would come no sooner. */
    refiner->began = fmax(refiner->began, clock_seconds() - refiner->request.budget / 4);
    refiner->settled = false;
    refiner->drafted = true;
    if (!pans || fabs(pan.x) >= refiner->view.width || fabs(pan.y) >= refiner->view.height)
        return clear_canvas(refiner, error);
    refiner_drop_samples(refiner);
    refiner->pass = (Pass){0};
    refiner->mixed = true;
    return canvas_shift(&refiner->canvas, refiner->backend, (int)pan.x, (int)pan.y, error);
}

/* Whether a draft's samples are those of the settled plan of its view. */
static bool same_samples(const Refiner *refiner, const Plan *settled)
{
    const Plan *old = refiner->frame->plan;
    return old->iterations == settled->iterations && old->precision == settled->precision &&
           old->grade == settled->grade &&
           !((plan_is_deep(old) || refiner_has_points(refiner)) && refiner->drafted);
}

bool step_settle(Refiner *refiner, Picture **picture, Control *control, Error *error)
{
    (void)picture;
    const Request *request = &refiner->request;
    const FrameOptions options = {.plan = plan_options(refiner)};
    damping_recall(&refiner->damping);
    Frame *frame = film_still(refiner->backend, &request->scene, &options, control, error);
    if (!frame)
        return false;
    const bool same_view = !refiner->stale && same_field(&refiner->view, &request->still);
    const bool same = same_view && same_samples(refiner, frame->plan);
    if (refiner->stale) {
        /* After a jump nothing is known of the cost. */
        refiner->began = clock_seconds();
        refiner->rate = 0;
        chart_shelve(refiner);
    }
    take_frame(refiner, frame, &request->still);
    damping_start(&refiner->damping, frame, clock_seconds());
    refiner->settled = true;
    refiner->drafted = false;
    if (same && !refiner->mixed) {
        refiner->owed = true;
        return true;
    }
    refiner->owed = false;
    if (!same_view || canvas_level(&refiner->canvas) > 0)
        return clear_canvas(refiner, error);
    /* The full canvas stays in use until it is redone, in case the pan goes on. */
    refiner_drop_samples(refiner);
    refiner->pass = (Pass){0};
    refiner->mixed = true;
    return true;
}

/* Takes note of what a sample cost. A first picture that ran out of time cost more than that. */
static void learn(Refiner *refiner, double rate, bool finished)
{
    if (finished) {
        /* One frame that the system held up must not cost the next its resolution. */
        const bool in_series = refiner->rate > 0 && refiner->drafted && !refiner->shown;
        refiner->rate = in_series ? refiner->rate * pow(rate / refiner->rate, 0.3) : rate;
    } else if (!refiner->shown) {
        refiner->rate = fmax(refiner->rate, 4 * rate);
        refiner->level += refiner->level < refiner_coarsest(refiner);
    }
}

/* Computes a band of the pass, or all of it if it is for the first picture. */
static bool advance(Refiner *refiner, Control *control, Error *error)
{
    const int64_t before = pass_size(&refiner->pass);
    if (before == 0)
        return true;
    const bool whole = refiner_has_points(refiner) || !refiner->shown || refiner->rate == 0;
    const double most =
        whole ? (double)before : fmax(BAND_SECONDS / refiner->rate, refiner_least_band(refiner));
    const double start = clock_seconds();
    const bool ok =
        pass_advance(&refiner->pass, refiner->backend, refiner->frame->plan, most, control, error);
    const double seconds = clock_seconds() - start;
    if (refiner->pass.surface == refiner->canvas.surface)
        refiner->spent += seconds;
    learn(refiner, seconds / (double)(ok ? before - pass_size(&refiner->pass) : before), ok);
    return ok;
}

static void begin_progress(const Refiner *refiner, Control *control, const char *stage,
                           int64_t total, int64_t later)
{
    control_begin(control, stage, (uint64_t)total);
    control_advance(control, (uint64_t)(total - later - pass_size(&refiner->pass)));
}

bool step_level(Refiner *refiner, Picture **picture, Control *control, Error *error)
{
    (void)picture;
    if (refiner->pass.count == 0) {
        refiner->pass_level = refiner_next_level(refiner);
        refiner->pass = canvas_pass(&refiner->canvas, refiner->pass_level);
    }
    const int64_t pixels = refiner_pixels(refiner);
    const int64_t through = (int64_t)fmax((double)(pixels >> 2 * refiner->pass_level),
                                          (double)pass_size(&refiner->pass));
    begin_progress(refiner, control, "drawing", pixels, pixels - through);
    if (!advance(refiner, control, error))
        return false;
    if (refiner->pass.count == 0) {
        canvas_complete(&refiner->canvas, refiner->pass_level);
        if (refiner->pass_level == 0 && !refiner->mixed && !refiner->drafted)
            refiner->rate = refiner->spent / (double)pixels;
        refiner->owed = true;
    }
    return true;
}

bool step_redo(Refiner *refiner, Picture **picture, Control *control, Error *error)
{
    (void)picture;
    if (refiner->pass.count == 0) {
        refiner->pass = (Pass){refiner->canvas.surface, 1, {plan_region(refiner->frame->plan)}};
        refiner->spent = 0;
    }
    begin_progress(refiner, control, "drawing", refiner_pixels(refiner), 0);
    if (!advance(refiner, control, error))
        return false;
    refiner->mixed = refiner->pass.count > 0;
    refiner->owed = !refiner->mixed;
    return true;
}

bool step_sample(Refiner *refiner, Picture **picture, Control *control, Error *error)
{
    (void)picture;
    const Plan *plan = refiner->frame->plan;
    const int goal = refiner_samples_wanted(refiner);
    if (refiner->sample_goal != goal) {
        refiner_drop_samples(refiner);
        refiner->sample_goal = goal;
        refiner->sample_count = goal % 2;
    }
    if (refiner->pass.count == 0) {
        Surface **surface = &refiner->samples[refiner->sample_count];
        *surface = refiner->backend->ops->surface_new(refiner->backend, plan->grid.width,
                                                      plan->grid.height, plan->detail, error);
        if (!*surface)
            return false;
        refiner->pass =
            (Pass){*surface, 1, {region_sample(plan_region(plan), refiner->sample_count, goal)}};
    }
    begin_progress(refiner, control, "smoothing", goal * refiner_pixels(refiner),
                   (goal - 1 - refiner->sample_count) * refiner_pixels(refiner));
    if (!advance(refiner, control, error))
        return false;
    refiner->sample_count += refiner->pass.count == 0;
    refiner->owed = refiner->sample_count == goal;
    return true;
}

static Picture *describe(const Refiner *refiner, int level, int samples)
{
    const Plan *plan = refiner->frame->plan;
    Picture *picture = allocate(1, sizeof *picture);
    request_clone(&picture->request, &refiner->request);
    view_copy(&picture->request.still, &refiner->view);
    picture->step = 1 << level;
    picture->width = (plan->grid.width + picture->step - 1) >> level;
    picture->height = (plan->grid.height + picture->step - 1) >> level;
    picture->samples = samples;
    picture->exact = level == 0 && refiner->settled && !refiner->mixed;
    picture->final = picture->exact && samples == refiner_samples_wanted(refiner);
    picture->seconds = refiner->spent;
    picture->tone =
        coloring_needs_tone(&refiner->request.still) ? refiner->frame->tone : PLAIN_TONE;
    picture->iterations = plan->iterations;
    picture->precision = plan->precision;
    snprintf(picture->note, sizeof picture->note, "%s",
             plan->note[0] ? plan->note : plan->start_note);
    picture->blank = refiner->frame->blank;
    picture_note_roots(picture, plan);
    return picture;
}

bool step_color(Refiner *refiner, Picture **picture, Control *control, Error *error)
{
    Frame *frame = refiner->frame;
    if (refiner->recolor &&
        !coloring_init(&frame->coloring, &refiner->request.still, frame->plan, frame->tone, error))
        return false;
    if (!refiner_can_keep(refiner, refiner->sample_goal))
        refiner_drop_samples(refiner);
    Surface *surfaces[MAX_SURFACES] = {refiner->canvas.surface};
    const int level = canvas_level(&refiner->canvas);
    const double pixels = (double)(refiner_pixels(refiner) >> 2 * level);
    const int wanted = refiner_samples_wanted(refiner);
    const bool complete = refiner->sample_goal == wanted && refiner->sample_count == wanted;
    const bool in_time =
        refiner->request.pace == PACE_REST ||
        pixels * refiner->finish * refiner->sample_goal < refiner->request.budget / 2;
    const int count = complete && in_time ? wanted : 1;
    for (int i = count % 2; i < count; i++)
        surfaces[i] = refiner->samples[i];

    if (count > 1)
        control_begin(control, "coloring", 0);
    const double start = clock_seconds();
    *picture = describe(refiner, level, count);
    if (!refiner->fill(*picture, refiner->backend, &frame->coloring, surfaces, count, error))
        return false;
    if (count == 1 && level < 3)
        refiner->finish = (refiner->finish + (clock_seconds() - start) / pixels) / 2;
    if (!refiner->shown)
        refiner->level = level;
    refiner->shown = true;
    refiner->owed = refiner->recolor = false;
    /* Only now, so that the shaders of this picture have not waited behind those of later ones. */
    foresee(&refiner->foresight, refiner->backend, &frame->plan->scene, refiner->options);
    return true;
}

static bool paint(const Refiner *refiner, Image *image, Control *control, Error *error)
{
    Backend *backend = refiner->backend;
    const Frame *frame = refiner->frame;
    Region region = plan_region(frame->plan);
    if (!image_init(image, region.width, region.height, PIXELS_RGBA8, error))
        return false;
    if (refiner_paint_share(refiner) < 1)
        region.height = (region.height + 1) / 2;
    const Image top = image_part(image, 0, 0, region.width, region.height);
    if (!backend->ops->paint(backend, frame->plan, &frame->coloring, region, &top, control, error))
        return false;
    const int rest = image->height - region.height;
    const Image to = image_part(image, 0, region.height, region.width, rest);
    const Image from = image_part(image, 0, 0, region.width, rest);
    mirror_copy(MIRROR_TURN, &to, &from);
    return true;
}

bool step_paint(Refiner *refiner, Picture **picture, Control *control, Error *error)
{
    const double start = clock_seconds();
    *picture = describe(refiner, 0, 1);
    const bool ok = paint(refiner, &(*picture)->image, control, error);
    const double pixels = refiner_paint_share(refiner) * (double)refiner_pixels(refiner);
    const double seconds = clock_seconds() - start;
    learn(refiner, fmax(seconds - pixels * refiner->finish, seconds / 2) / pixels, ok);
    if (ok) {
        refiner->level = 0;
        refiner->shown = refiner->painted = true;
        refiner->owed = refiner->recolor;
    }
    return ok;
}

bool step_whole(Refiner *refiner, Picture **picture, Control *control, Error *error)
{
    const int samples = refiner_samples_wanted(refiner);
    Plan plan = *refiner->frame->plan;
    plan.scene.samples = samples;
    plan.scene.dither = refiner->request.still.dither;
    Frame *frame = allocate(1, sizeof *frame);
    *frame = *refiner->frame;
    frame->plan = &plan;
    *picture = describe(refiner, 0, samples);
    Image *image = &(*picture)->image;
    control_begin(control, "smoothing", render_work(&plan, plan_region(&plan)));
    const bool ok =
        image_init(image, plan.grid.width, plan.grid.height, PIXELS_RGBA8, error) &&
        render_image(refiner->backend, frame, plan_region(&plan), image, control, error);
    free(frame);
    refiner_drop_samples(refiner);
    if (ok)
        refiner->sample_goal = refiner->sample_count = samples;
    return ok;
}
