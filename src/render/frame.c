#include "render/frame.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/thread.h"
#include "render/foresight.h"
#include "render/survey.h"

struct Toning {
    Errand errand;
    const Plan *plan;
    PlanOptions options;
    Coloring coloring;
    bool ok;
    Error error;
};

PlanOptions plan_options_for(const Backend *backend, PlanOptions options)
{
    options.floats_only = options.precision == PRECISION_AUTO && backend->doubles != DOUBLES_FAST;
    if (options.precision == PRECISION_FLOATS) {
        options.precision = PRECISION_AUTO;
        options.floats_only = backend->kind == BACKEND_GPU;
    }
    options.cpu_fallback = backend->recovers && backend->reopening.kind != BACKEND_GPU;
    options.for_gpu = backend->kind == BACKEND_GPU;
    options.direct = backend->kind == BACKEND_REFERENCE;
    options.pool = backend->pool;
    return options;
}

static void find_colors(void *context, Control *control)
{
    Toning *toning = context;
    const Plan *plan = toning->plan;
    Tone tone;
    toning->ok = survey_tone(plan, &toning->options, &tone, control, &toning->error) &&
                 coloring_init(&toning->coloring, &plan->scene, plan, tone, &toning->error);
}

static Toning *start_toning(const Plan *plan, PlanOptions options, const Control *control)
{
    Toning *toning = allocate(1, sizeof *toning);
    toning->plan = plan;
    toning->options = options;
    toning->options.pool = NULL;
    errand_start(&toning->errand, find_colors, toning, control);
    return toning;
}

const Coloring *frame_coloring(const Frame *frame, Error *error)
{
    Toning *toning = frame->toning;
    if (!toning)
        return &frame->coloring;
    errand_finish(&toning->errand);
    if (!toning->ok)
        *error = toning->error;
    return toning->ok ? &toning->coloring : NULL;
}

Frame *frame_new(Backend *backend, const Scene *scene, const FrameOptions *options,
                 Control *control, Error *error)
{
    PlanOptions planning = plan_options_for(backend, options->plan);
    planning.numbers = options->field_only;
    const bool needs_tone = !options->field_only && !options->tone && coloring_needs_tone(scene);
    Survey survey = {.tone = PLAIN_TONE};
    Plan *plan = NULL;
    const bool tones_later =
        needs_tone && options->tone_later && scene->iterations > 0 && backend->kind == BACKEND_GPU;
    const bool surveys = scene->iterations == 0 || (needs_tone && !tones_later);
    /* A card's first shader compiles during the survey. A software renderer would only take its
     * cores. */
    if (surveys && !backend->software && !planning.previous)
        anticipate(backend, scene, options->plan);
    if (!surveys)
        plan = plan_new(scene, &planning, control, error);
    else if (survey_scene(backend, scene, &planning, &survey, control, error))
        plan = survey_take_plan(&survey, scene, planning, control, error);
    if (!plan)
        return NULL;

    if (options->warnings && plan->note[0])
        buffer_printf(options->warnings, "%s\n", plan->note);
    Frame *frame = allocate(1, sizeof *frame);
    frame->plan = plan;
    frame->blank = survey.blank;
    frame->tone = options->tone ? *options->tone : survey.tone;
    if (tones_later) {
        frame->toning = start_toning(plan, planning, control);
    } else if (!options->field_only &&
               !coloring_init(&frame->coloring, scene, plan, frame->tone, error)) {
        frame_free(frame);
        return NULL;
    }
    return frame;
}

void frame_free(Frame *frame)
{
    if (!frame)
        return;
    if (frame->toning)
        errand_cancel(&frame->toning->errand);
    free(frame->toning);
    plan_free(frame->plan);
    free(frame);
}
