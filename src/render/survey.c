#include "render/survey.h"

#include <stdio.h>

#include "color/tone.h"
#include "render/backends.h"

/* Of samples left undecided, with no sign that any would escape, that are worth a warning. */
static const double NOTABLE_SHARE = 0.02;

/* Whether the cpu would draw with this plan too. Every choice of type begins with f32. */
static bool is_common(const Plan *plan, const PlanOptions *options)
{
    const bool floats = options->floats_only || options->precision == PRECISION_FLOATS;
    return !floats || plan->precision == PRECISION_F32;
}

/* Counts beyond the limit are dropped from the look, as a picture would not show them. */
static Tone tone_of(const Look *look, const Plan *plan, int32_t limit)
{
    int32_t *counts = look->field.count;
    for (int k = 0; k < look->total; k++)
        counts[k] = counts[k] > limit ? COUNT_UNDECIDED : counts[k];
    return look->total > 0 ? tone_of_field(&look->field, plan) : PLAIN_TONE;
}

bool survey_scene(Backend *backend, const Scene *scene, const PlanOptions *options, Survey *survey,
                  Control *control, Error *error)
{
    *survey = (Survey){.tone = PLAIN_TONE};
    const BackendOptions own = {.threads = backend && backend->pool ? pool_size(backend->pool) : 0};
    Backend *cpu = backend && backend->kind == BACKEND_CPU ? backend : cpu_open(&own, error);
    if (!cpu)
        return false;

    Error reason;
    const Looker looker = {cpu, scene, *options, control, &reason};
    const bool automatic = scene->iterations == 0;
    Look look;
    const bool ok = automatic ? limit_search(&looker, &survey->search, &look)
                              : look_take(&look, &looker, scene->iterations, 1, NULL);
    if (cpu != backend)
        backend_close(cpu);
    if (!ok) {
        *error = reason;
        return false;
    }
    survey->iterations = automatic ? survey->search.iterations : look.plan->iterations;
    survey->blank = look.total > 0 && look.escaped == 0;
    survey->tone = tone_of(&look, look.plan, survey->iterations);
    survey->plan = look.plan;
    field_free(&look.field);
    return true;
}

bool survey_tone(const Plan *plan, const PlanOptions *options, Tone *tone, Control *control,
                 Error *error)
{
    Backend *cpu = cpu_open(&(BackendOptions){0}, error);
    const Looker looker = {cpu, &plan->scene, *options, control, error};
    Look look = {0};
    const bool ok = cpu && (is_common(plan, options) && !options->direct
                                ? look_at_plan(&look, &looker, plan)
                                : look_take(&look, &looker, plan->iterations, 1, plan));
    *tone = tone_of(&look, plan, plan->iterations);
    look_free(&look);
    backend_close(cpu);
    return ok;
}

static Plan *plan_after(Survey *survey, const Scene *scene, PlanOptions options, Control *control,
                        Error *error)
{
    Plan *surveyed = survey->plan;
    survey->plan = NULL;
    if (surveyed->iterations == survey->iterations && is_common(surveyed, &options))
        return surveyed;
    Scene limited;
    scene_clone(&limited, scene);
    limited.iterations = survey->iterations;
    options.previous = surveyed;
    Plan *plan = plan_new(&limited, &options, control, error);
    scene_free(&limited);
    plan_free(surveyed);
    return plan;
}

static void note_undecided(const Survey *survey, Plan *plan)
{
    const Limit *search = &survey->search;
    const double percent = 100 * search->left;
    const int digits = percent < 1 ? 1 : 0;
    if (search->escaping && search->left > 0)
        snprintf(plan->note, sizeof plan->note,
                 "the automatic limit gave up at %d with about %.*f%% of the pixels undecided and "
                 "drawn as inside; some escape later: give --iterations",
                 survey->iterations, digits, percent);
    else if (search->left >= NOTABLE_SHARE)
        snprintf(plan->note, sizeof plan->note,
                 "about %.0f%% of the pixels are drawn as inside without proof: they were still "
                 "undecided after %d iterations; if they are not inside, give a higher limit",
                 percent, search->searched);
}

Plan *survey_take_plan(Survey *survey, const Scene *scene, PlanOptions options, Control *control,
                       Error *error)
{
    Plan *plan = plan_after(survey, scene, options, control, error);
    if (plan && !plan->note[0])
        note_undecided(survey, plan);
    return plan;
}
