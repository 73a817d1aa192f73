#include "render/compare.h"

#include <math.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/memory.h"
#include "color/rows.h"
#include "plan/precision.h"
#include "plan/standard.h"
#include "reference/exact.h"
#include "reference/kernel.h"
#include "render/backends.h"
#include "render/render.h"

/* With the reference's plan. Point methods are reckoned in double under either name. */
static bool shares_type(const Trial *trial, const Plan *plan)
{
    return trial->precision == plan->precision || plan->kernel == KERNEL_POINTS;
}

/* These kernels add and multiply only, which every device must round alike. */
static bool is_exact(const Plan *plan)
{
    return plan->kernel == KERNEL_POWER || plan->kernel == KERNEL_POINTS;
}

static bool same_sample(const Plan *plan, Sample got, Sample want)
{
    return samples_match(plan, got, want) &&
           (!is_exact(plan) || fabsf(got.fraction - want.fraction) < 1e-3F);
}

static bool well_conditioned(const Plan *plan, int x, int y, Sample want, const Control *control)
{
    uint64_t iterations = 0;
    for (int k = 0; k < MOST_NUDGES; k++) {
        const Region moved = region_nudged(plan_region(plan), k);
        const Sample got = reference_kernel(plan)->sample(plan, &moved, x, y, control, &iterations);
        if (!same_sample(plan, got, want))
            return false;
    }
    return true;
}

/* Plans for the trial's own back end, which is part of its time. */
static Frame *plan_trial(Trial *trial, const Frame *model, const PlanOptions *options,
                         Control *control, Error *error)
{
    const Scene *scene = &model->plan->scene;
    if (!field_init(&trial->field, scene->width, scene->height, model->plan->detail, error) ||
        !image_init(&trial->image, scene->width, scene->height, PIXELS_RGB8, error))
        return NULL;
    const double started = clock_seconds();
    Frame *frame = frame_new(trial->backend, scene, &(FrameOptions){*options, .tone = &model->tone},
                             control, error);
    trial->seconds = clock_seconds() - started;
    if (frame)
        trial->precision = frame->plan->precision;
    return frame;
}

static bool check_colors(Trial *trial, const Frame *frame, Error *error)
{
    Image row;
    if (!image_init(&row, trial->image.width, 1, PIXELS_RGB8, error))
        return false;
    for (int y = 0; y < trial->image.height; y++) {
        const Field samples = field_part(&trial->field, 0, y, row.width, 1);
        color_rows(&frame->coloring, &samples, 1, 1, &row);
        for (size_t i = 0; i < row.stride; i++) {
            const int difference = abs(row.pixels[i] - image_at(&trial->image, 0, y)[i]);
            if (difference > trial->color_difference)
                trial->color_difference = difference;
        }
    }
    image_free(&row);
    return true;
}

static bool draw_trial(Trial *trial, const Frame *frame, Control *control, Error *error)
{
    Backend *backend = trial->backend;
    const Region whole = plan_region(frame->plan);
    /* One pixel first, so that compiling shaders is not timed. */
    if (backend->kind == BACKEND_GPU && !render_both(backend, frame, region_part(whole, 0, 0, 1, 1),
                                                     &trial->field, &trial->image, control, error))
        return false;
    control_begin(control, backend_names[backend->kind],
                  (uint64_t)whole.width * (uint64_t)whole.height);
    const uint64_t before = backend->iterations;
    const double started = clock_seconds();
    if (!render_both(backend, frame, whole, &trial->field, &trial->image, control, error))
        return false;
    trial->seconds += clock_seconds() - started;
    trial->rate = (double)(backend->iterations - before) / trial->seconds;
    return true;
}

/* The trials that have the reference's type, held against its whole picture. */
typedef struct Check {
    Comparison *comparison;
    const Plan *plan; /* the reference's */
    Control *control;
} Check;

static void judge_row(void *context, int64_t task, int worker)
{
    (void)worker;
    const Check *check = context;
    const Comparison *comparison = check->comparison;
    const Field *reference = &comparison->reference.field;
    const int y = (int)task;
    uint8_t *verdicts = comparison->verdicts + task * reference->width;
    for (int x = 0; x < reference->width; x++) {
        const Sample want = field_get(reference, x, y);
        bool same = true;
        for (const Trial *trial = comparison->trials;
             trial < comparison->trials + comparison->trial_count; trial++)
            same &= !shares_type(trial, check->plan) ||
                    same_sample(check->plan, field_get(&trial->field, x, y), want);
        verdicts[x] =
            same ? VERDICT_SAME
            : is_exact(check->plan) || well_conditioned(check->plan, x, y, want, check->control)
                ? VERDICT_WRONG
                : VERDICT_ASIDE;
    }
    control_advance(check->control, 1);
}

static void take_score(Trial *trial, Score score, int64_t allowed)
{
    trial->differing = score.wrong;
    trial->set_aside = score.set_aside;
    trial->drawn_inside = score.drawn_inside;
    trial->largest = score.largest;
    trial->allowed = allowed;
}

static void score_picture(Trial *trial, const Comparison *comparison, const Plan *plan)
{
    const Field *reference = &comparison->reference.field;
    const uint8_t *verdict = comparison->verdicts;
    Score score = {0};
    for (int y = 0; y < reference->height; y++) {
        for (int x = 0; x < reference->width; x++, verdict++) {
            const Sample got = field_get(&trial->field, x, y), want = field_get(reference, x, y);
            if (*verdict == VERDICT_SAME || same_sample(plan, got, want))
                continue;
            if (*verdict == VERDICT_WRONG)
                score_add(&score, plan, got, want);
            else
                score.set_aside++;
        }
    }
    score.drawn_inside = 0; /* the reference is rounded too: the exact sample tells of that */
    take_score(trial, score, is_exact(plan) ? 0 : comparison->checked / 1000);
}

static bool check_whole(Comparison *comparison, const Frame *frame, Control *control, Error *error)
{
    const Plan *plan = frame->plan;
    if (!draw_trial(&comparison->reference, frame, control, error))
        return false;
    comparison->checked = (int64_t)plan->grid.width * plan->grid.height;
    control_begin(control, "comparing", (uint64_t)plan->grid.height);
    pool_run(comparison->reference.backend->pool, plan->grid.height, judge_row,
             &(Check){comparison, plan, control});
    for (int k = 0; k < comparison->trial_count; k++)
        if (shares_type(&comparison->trials[k], plan))
            score_picture(&comparison->trials[k], comparison, plan);
    return true;
}

/* Where the reference draws no whole picture, the sample stands for it. */
static void show_sample(Comparison *comparison, const Audit *audit, const Frame *frame)
{
    Trial *reference = &comparison->reference;
    const Field *field = &reference->field;
    for (int y = 0; y < field->height; y++)
        for (int x = 0; x < field->width; x++)
            field_set(field, x, y, (Sample){.count = COUNT_UNDECIDED});
    for (int64_t k = 0; k < audit->count; k++)
        field_set(field, audit->witnesses[k].x, audit->witnesses[k].y, audit->witnesses[k].exact);
    color_rows(&frame->coloring, field, 1, 1, &reference->image);
    comparison->checked = audit->count;
    reference->rate = (double)audit->iterations / audit->seconds;
    reference->seconds += audit->seconds * field->width * field->height / (double)audit->count;
}

static void mark_sample(Comparison *comparison, const Audit *audit)
{
    for (int64_t k = 0; k < audit->count; k++) {
        const Witness *witness = &audit->witnesses[k];
        const uint8_t verdict = !witness->disputed ? VERDICT_SAME
                                : witness->stable  ? VERDICT_WRONG
                                                   : VERDICT_ASIDE;
        uint8_t *worst = comparison->verdicts +
                         (size_t)witness->y * (size_t)audit->plan->grid.width + witness->x;
        *worst = verdict > *worst ? verdict : *worst;
        comparison->bits = witness->bits > comparison->bits ? witness->bits : comparison->bits;
    }
}

static int64_t allowed_of(int64_t pixels)
{
    return (int64_t)((double)pixels * WRONG_SHARE);
}

static void check_sample(Comparison *comparison, const Frame *frame, Control *control)
{
    const Plan *plan = frame->plan;
    const int64_t total = (int64_t)plan->grid.width * plan->grid.height;
    const Field *fields[COMPARE_MAX_TRIALS];
    for (int k = 0; k < comparison->trial_count; k++)
        fields[k] = &comparison->trials[k].field;
    Audit audit = {plan, comparison->typed ? comparison->typed : &plan->scene, fields,
                   comparison->trial_count, .count = comparison->sample_size};
    if (audit.count <= 0)
        audit.count = audit_size(plan, audit.typed, &comparison->trials[0].field);
    comparison->audited = audit.count = audit.count < total ? audit.count : total;
    audit.witnesses = audit_sample(plan, audit.count);
    audit_run(&audit, comparison->reference.backend->pool, control);
    mark_sample(comparison, &audit);
    if (comparison->sampled)
        show_sample(comparison, &audit, frame);
    for (int k = 0; k < comparison->trial_count; k++) {
        Trial *trial = &comparison->trials[k];
        trial->exact = audit_score(&audit, &trial->field);
        if (comparison->sampled || !shares_type(trial, plan))
            take_score(trial, trial->exact, allowed_of(audit.count));
    }
    free(audit.witnesses);
}

static bool run_reference(Comparison *comparison, const Frame *frame, Control *control,
                          Error *error)
{
    const Plan *plan = frame->plan;
    comparison->iterations = plan->iterations;
    comparison->sampled = !precision_is_plain(plan->precision);
    comparison->verdicts = calloc((size_t)plan->grid.width, (size_t)plan->grid.height);
    if (!comparison->verdicts)
        return fail_run(error, "out of memory for a %dx%d comparison", plan->grid.width,
                        plan->grid.height);
    if (!comparison->sampled && !check_whole(comparison, frame, control, error))
        return false;
    bool wanted = comparison->sampled || comparison->sample_size != 0;
    for (int k = 0; k < comparison->trial_count; k++)
        wanted |= !shares_type(&comparison->trials[k], plan);
    if (wanted && plan->kernel != KERNEL_POINTS)
        check_sample(comparison, frame, control);
    return !control_cancelled(control) || fail_cancelled(error);
}

/* A type of the hardware's if some trial has one, and else one that the reference runs in MPFR. */
static Precision reference_type(const Comparison *comparison, const Plan *plan)
{
    for (int k = comparison->trial_count - 1; k >= 0; k--)
        if (precision_is_plain(comparison->trials[k].precision))
            return comparison->trials[k].precision;
    if (plan->kernel == KERNEL_POINTS)
        return PRECISION_F64;
    return plan->kernel == KERNEL_FORMULA ? PRECISION_WIDE : PRECISION_DEEP;
}

bool compare_run(Comparison *comparison, const Frame *frame, const PlanOptions *options,
                 Control *control, Error *error)
{
    comparison->promised =
        options->precision == PRECISION_AUTO || options->precision == PRECISION_FLOATS;
    bool ok = true;
    for (int k = 0; ok && k < comparison->trial_count; k++) {
        Trial *trial = &comparison->trials[k];
        Frame *own = plan_trial(trial, frame, options, control, error);
        ok = own && draw_trial(trial, own, control, error) && check_colors(trial, own, error);
        frame_free(own);
    }
    PlanOptions named = *options;
    named.precision = reference_type(comparison, frame->plan);
    Frame *own = ok ? plan_trial(&comparison->reference, frame, &named, control, error) : NULL;
    ok = own && run_reference(comparison, own, control, error);
    frame_free(own);
    return ok;
}

bool trial_is_true(const Trial *trial, const Comparison *comparison)
{
    return trial->exact.wrong <= allowed_of(comparison->audited) && trial->exact.drawn_inside == 0;
}

/* A device's division and square root may be off in their last places: one level of color. */
bool trial_agrees(const Trial *trial)
{
    return trial->differing <= trial->allowed && trial->drawn_inside == 0 &&
           trial->color_difference <= 1;
}

static void trial_free(Trial *trial)
{
    field_free(&trial->field);
    image_free(&trial->image);
}

void compare_free(Comparison *comparison)
{
    for (int k = 0; k < comparison->trial_count; k++)
        trial_free(&comparison->trials[k]);
    trial_free(&comparison->reference);
    free(comparison->verdicts);
}
