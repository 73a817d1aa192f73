/*
 * A coarse look at a view, which finds its automatic iteration limit and the tone of its colors.
 * It always runs on the processor, in the type that `auto` takes there, so that every back end
 * draws with the same ones.
 */
#pragma once

#include "render/limit.h"

typedef struct Survey {
    int32_t iterations; /* the scene's own, where it has one */
    Limit search;       /* what the search for it left undecided; zeros where there was none */
    bool blank;         /* no sample escaped, or arrived at a root */
    Tone tone;
    Plan *plan; /* the last one tried, whose limit may be another; the caller frees it */
} Survey;

/* For a scene that does not move. `backend` lends its threads if it is a cpu; it may be NULL. */
bool survey_scene(Backend *backend, const Scene *scene, const PlanOptions *options, Survey *survey,
                  Control *control, Error *error);

/* The same tone, for a plan that was made with `options`. It uses threads of its own. */
bool survey_tone(const Plan *plan, const PlanOptions *options, Tone *tone, Control *control,
                 Error *error);

/* The plan to draw with: the survey's own, or one that shares its orbit. It takes survey->plan. */
Plan *survey_take_plan(Survey *survey, const Scene *scene, PlanOptions options, Control *control,
                       Error *error);
