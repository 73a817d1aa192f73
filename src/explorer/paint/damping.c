#include "explorer/paint/damping.h"

#include <stdlib.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/thread.h"

/* Inverse iteration that covers every pixel takes up to seconds. */
enum { DRAFT_POINTS = 30000 };

static const double TONE_SECONDS = 0.22, LIMIT_HOLD_SECONDS = 1.5, SURVEY_GAP_SECONDS = 0.04;

/* A tone that lags further behind a fast zoom leaves the picture one color. */
static const double TOLERATED_GAP = 0.9, WIDEST_GAP = 1.5;

struct Scout {
    Errand errand;
    Backend *backend;
    Scene scene;
    PlanOptions options;
    Plan *spent;
    Survey survey;
    bool ok;
    double seconds;
};

static double middle_gap(double apart, double log_spread, double other_log_spread)
{
    return fabs(apart) / exp(fmin(log_spread, other_log_spread)) +
           fabs(log_spread - other_log_spread);
}

double tone_gap(Tone a, Tone b)
{
    return fabs(a.low - b.low) / fmin(a.spread, b.spread) + fabs(log2(a.spread / b.spread)) +
           middle_gap(a.shape.look_middle - b.shape.look_middle, a.shape.look_log_spread,
                      b.shape.look_log_spread) +
           middle_gap(a.shape.arrival_middle - b.shape.arrival_middle, a.shape.arrival_log_spread,
                      b.shape.arrival_log_spread);
}

void damping_start(Damping *damping, const Frame *frame, double now)
{
    damping_recall(damping);
    *damping = (Damping){.limit = frame->plan->iterations,
                         .tone = frame->tone,
                         .tone_goal = frame->tone,
                         .eased_at = now,
                         .needed_at = now};
}

void damping_aim(Damping *damping, int32_t limit, Tone tone, double now)
{
    if (damping->limit == 0)
        damping->tone = tone;
    damping->tone_goal = tone;
    if (limit >= damping->limit || now - damping->needed_at > LIMIT_HOLD_SECONDS) {
        damping->limit = limit;
        damping->needed_at = now;
    }
}

void damping_ease(Damping *damping, double now)
{
    Tone *tone = &damping->tone;
    const Tone goal = damping->tone_goal;
    const double gap = tone_gap(*tone, goal), seconds = now - damping->eased_at;
    damping->eased_at = now;
    if (damping->drifting) {
        const double share = fmax(1 - exp(-seconds / TONE_SECONDS), 1 - WIDEST_GAP / gap);
        tone->low += (goal.low - tone->low) * share;
        tone->spread *= pow(goal.spread / tone->spread, share);
        const ToneShape before = tone->shape;
        tone_shape_add(&tone->shape, &before, -share);
        tone_shape_add(&tone->shape, &goal.shape, share);
    }
    damping->drifting = damping->drifting || gap > TOLERATED_GAP;
}

static void run_scout(void *context, Control *control)
{
    Scout *scout = context;
    const double start = clock_seconds();
    Error ignored; /* the frames of that view will fail too, and say why */
    scout->ok = survey_scene(scout->backend, &scout->scene, &scout->options, &scout->survey,
                             control, &ignored);
    scout->seconds = clock_seconds() - start;
}

void damping_scout(Damping *damping, Backend *backend, const Scene *scene, PlanOptions options,
                   Plan *spent)
{
    if (backend->kind != BACKEND_GPU || damping->scout || clock_seconds() < damping->survey_due ||
        is_point_scene(scene)) {
        plan_free(spent);
        return;
    }
    Scout *scout = damping->scout = allocate(1, sizeof *scout);
    *scout =
        (Scout){.backend = backend, .options = plan_options_for(backend, options), .spent = spent};
    scout->options.previous = spent;
    scout->options.reuse_nearby = scout->options.draft = true;
    scout->options.pool = NULL;
    scene_clone(&scout->scene, scene);
    errand_start(&scout->errand, run_scout, scout, NULL);
}

void damping_recall(Damping *damping)
{
    Scout *scout = damping->scout;
    if (!scout)
        return;
    errand_cancel(&scout->errand);
    plan_free(scout->survey.plan);
    plan_free(scout->spent);
    scene_free(&scout->scene);
    free(scout);
    damping->scout = NULL;
}

void damping_take(Damping *damping, const Survey *survey, double took)
{
    const double now = clock_seconds();
    damping_aim(damping, survey->iterations, survey->tone, now);
    damping->survey_due = now + fmax(SURVEY_GAP_SECONDS, fmin(5 * took, 1 + took));
}

/* `options->previous` becomes the survey's plan, which the caller frees. */
static bool survey_if_due(Damping *damping, Backend *backend, const Scene *scene,
                          PlanOptions *options, Survey *survey, Control *control, Error *error)
{
    const double start = clock_seconds();
    Scout *scout = damping->scout;
    if (scout && scout->errand.done) {
        if (scout->ok)
            damping_take(damping, &scout->survey, scout->seconds);
        *survey = scout->survey;
        scout->survey.plan = NULL;
        damping_recall(damping);
    } else if (damping->limit == 0 ||
               (backend->kind != BACKEND_GPU && start >= damping->survey_due)) {
        const PlanOptions planning = plan_options_for(backend, *options);
        if (!survey_scene(backend, scene, &planning, survey, control, error))
            return false;
        damping_take(damping, survey, clock_seconds() - start);
    }
    options->previous = survey->plan ? survey->plan : options->previous;
    return true;
}

/* Roots are numbered by angle, and trade numbers as they move: each keeps the color it had. */
static bool keep_root_colors(Damping *damping, const Plan *old, Frame *frame, Error *error)
{
    const Plan *new = frame->plan;
    const int count = old && old->anchor_count == new->anchor_count ? new->anchor_count : 0;
    Tone tone = {.low = frame->tone.low, .spread = frame->tone.spread, .shape = frame->tone.shape};
    bool taken[POLYNOMIAL_MAX_DEGREE] = {false};
    for (int k = 0; k < count; k++) {
        int nearest = k;
        double least = INFINITY;
        for (int j = 0; j < count; j++) {
            const double apart = complex_norm(complex_sub(old->anchors[j], new->anchors[k]));
            if (!taken[j] && apart < least) {
                least = apart;
                nearest = j;
            }
        }
        taken[nearest] = true;
        tone.drift[k] = damping->tone.drift[nearest] + (float)(nearest - k) / (float)count;
    }
    damping->tone = frame->tone = tone;
    return new->anchor_count == 0 || coloring_init(&frame->coloring, &new->scene, new, tone, error);
}

Frame *damping_frame(Damping *damping, Backend *backend, const Scene *scene, PlanOptions options,
                     Control *control, Error *error)
{
    Scene draft;
    scene_clone(&draft, scene);
    if (draft.method == METHOD_INVERSE && draft.points == 0)
        draft.points = DRAFT_POINTS;
    const Plan *old = options.previous;
    options.reuse_nearby = options.draft = true;
    Survey survey = {0};
    Frame *frame = NULL;
    if (survey_if_due(damping, backend, &draft, &options, &survey, control, error)) {
        damping_ease(damping, clock_seconds());
        if (draft.iterations == 0)
            draft.iterations = damping->limit;
        const FrameOptions given = {.plan = options, .tone = &damping->tone};
        frame = frame_new(backend, &draft, &given, control, error);
    }
    if (frame && !keep_root_colors(damping, old, frame, error)) {
        frame_free(frame);
        frame = NULL;
    }
    scene_free(&draft);
    plan_free(survey.plan);
    return frame;
}
