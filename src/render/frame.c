#include "render/frame.h"

#include <stdlib.h>

#include "base/memory.h"
#include "render/survey.h"

PlanOptions plan_options_for(Backend *backend, const Scene *scene, PlanOptions options)
{
    (void)scene;
    options.floats_only = options.precision == PRECISION_AUTO && backend->doubles != DOUBLES_FAST;
    if (options.precision == PRECISION_FLOATS) {
        options.precision = PRECISION_AUTO;
        options.floats_only = backend->kind == BACKEND_GPU;
    }
    options.direct = backend->kind == BACKEND_REFERENCE;
    options.pool = backend->pool;
    return options;
}

Frame *frame_new(Backend *backend, const Scene *scene, const FrameOptions *options,
                 Control *control, Error *error)
{
    const PlanOptions planning = plan_options_for(backend, scene, options->plan);
    const bool needs_tone = !options->field_only && !options->tone && coloring_needs_tone(scene);
    Survey survey = {.tone = PLAIN_TONE};
    Plan *plan = NULL;
    if (scene->iterations > 0 && !needs_tone)
        plan = plan_new(scene, &planning, control, error);
    else if (survey_scene(backend, scene, &planning, &survey, control, error))
        plan = survey_take_plan(&survey, scene, planning, control, error);
    if (!plan)
        return NULL;

    Frame *frame = allocate(1, sizeof *frame);
    frame->plan = plan;
    frame->tone = options->tone ? *options->tone : survey.tone;
    if (!options->field_only && !coloring_init(&frame->coloring, scene, plan, frame->tone, error)) {
        frame_free(frame);
        return NULL;
    }
    return frame;
}

void frame_free(Frame *frame)
{
    if (frame)
        plan_free(frame->plan);
    free(frame);
}
