#include "render/survey.h"

#include <math.h>
#include <stdio.h>

#include "color/tone.h"
#include "deep/deep.h"
#include "render/backends.h"
#include "render/render.h"

enum { SURVEY_SAMPLES = 1500, FIRST_LIMIT = 1000, GROWTH = 4 };

/* An even grid over the picture, centered on it. */
static Region survey_region(const Scene *scene)
{
    const double pixels = (double)scene->width * scene->height;
    const int step = (int)ceil(
        fmax(sqrt(pixels / SURVEY_SAMPLES), fmax(scene->width, scene->height) / SURVEY_SAMPLES));
    return (Region){.x = (scene->width - 1) % step / 2,
                    .y = (scene->height - 1) % step / 2,
                    .width = (scene->width - 1) / step + 1,
                    .height = (scene->height - 1) / step + 1,
                    .step = step};
}

typedef struct Tally {
    int total, escaped, undecided;
    int late, fairly_late; /* escaped after a half, and after a quarter, of the limit */
} Tally;

static Tally tally_counts(const Field *field, int32_t limit)
{
    Tally tally = {.total = field->width * field->height};
    for (int i = 0; i < tally.total; i++) {
        const int32_t count = field->count[i];
        tally.escaped += count >= 0;
        tally.undecided += count == COUNT_UNDECIDED;
        tally.late += count > limit / 2;
        tally.fairly_late += count > limit / 4;
    }
    return tally;
}

/* Where points still escape near the limit, more of those left undecided would escape beyond it. */
static bool limit_serves(Tally tally)
{
    if (tally.escaped == 0)
        return tally.undecided == 0;
    const bool much_undecided = tally.undecided > tally.total / 20;
    return (much_undecided ? tally.fairly_late : tally.late) <= tally.total / 400;
}

/* Halvings of the radius from the whole set's. Counts grow at least in step with it. */
static double depth_of(const Scene *scene)
{
    return fmax(0, 1 - decimal_log2(&scene->radius));
}

static int64_t first_limit(const Scene *scene)
{
    int64_t limit = FIRST_LIMIT;
    while ((double)limit < 10 * depth_of(scene))
        limit *= GROWTH;
    return limit < SCENE_MAX_ITERATIONS ? limit : SCENE_MAX_ITERATIONS;
}

/* Parabolic points and Siegel discs are never decided: the search must end somewhere. */
static bool may_grow(const Scene *scene)
{
    const double most = FIRST_LIMIT * pow(depth_of(scene) + 4, 2);
    return (double)scene->iterations * GROWTH <= fmin(most, SCENE_MAX_ITERATIONS);
}

/* Whether the cpu would draw with this plan too. Every choice of type begins with f32. */
static bool is_common(const Plan *plan, const PlanOptions *options)
{
    const bool floats = options->floats_only || options->precision == PRECISION_FLOATS;
    return !floats || plan->precision == PRECISION_F32;
}

static bool sample(Backend *cpu, const Plan *plan, Tally *tally, Tone *tone, Control *control,
                   Error *error)
{
    const Scene *scene = &plan->scene;
    if (plan->kernel == KERNEL_POINTS || scene->method == METHOD_FINAL ||
        scene->method == METHOD_SENSITIVITY)
        return true; /* their counts are no escape times */

    const Region region = survey_region(scene);
    Field field;
    control_begin(control, "surveying", (uint64_t)region.width * (uint64_t)region.height);
    const bool ok = field_init(&field, region.width, region.height, plan->detail, error) &&
                    render_field(cpu, plan, region, &field, control, error);
    if (ok) {
        *tally = tally_counts(&field, plan->iterations);
        *tone = tone_of_field(&field, scene);
    }
    field_free(&field);
    return ok;
}

static bool look(Backend *cpu, const Scene *scene, PlanOptions options, Survey *survey,
                 Tally *tally, Control *control, Error *error)
{
    options.direct = options.floats_only = false;
    options.precision = options.precision == PRECISION_FLOATS ? PRECISION_AUTO : options.precision;
    options.pool = cpu->pool;
    options.previous = survey->plan ? survey->plan : options.previous;
    Plan *plan = plan_new(scene, &options, control, error);
    plan_free(survey->plan);
    survey->plan = plan;
    return plan && sample(cpu, plan, tally, &survey->tone, control, error);
}

static bool search(Backend *cpu, Scene *trial, const PlanOptions *options, Survey *survey,
                   Control *control, Error *error)
{
    const bool automatic = trial->iterations == 0;
    const int64_t first = automatic ? first_limit(trial) : trial->iterations;
    Tally tally = {0};
    for (trial->iterations = first;; trial->iterations *= GROWTH) {
        if (!look(cpu, trial, *options, survey, &tally, control, error))
            return false;
        if (!automatic || limit_serves(tally) || !may_grow(trial) ||
            (tally.escaped == 0 && deep_has_stalled(survey->plan)))
            break;
    }
    /* Where no limit made anything escape, a high one would only cost time. */
    survey->iterations = (int32_t)(tally.escaped > 0 ? trial->iterations : first);
    survey->blank = tally.total > 0 && tally.escaped == 0;
    if (automatic && tally.total > 0 && tally.undecided == tally.total)
        survey->in_vain = (int32_t)trial->iterations;
    return true;
}

bool survey_scene(Backend *backend, const Scene *scene, const PlanOptions *options, Survey *survey,
                  Control *control, Error *error)
{
    *survey = (Survey){.tone = PLAIN_TONE};
    const BackendOptions own = {.threads = backend && backend->pool ? pool_size(backend->pool) : 0};
    Backend *cpu = backend && backend->kind == BACKEND_CPU ? backend : cpu_open(&own, error);
    if (!cpu)
        return false;

    const uint64_t iterations = cpu->iterations;
    Scene trial;
    scene_clone(&trial, scene);
    const bool ok = search(cpu, &trial, options, survey, control, error);
    scene_free(&trial);
    cpu->iterations = iterations;
    if (cpu != backend)
        backend_close(cpu);
    if (!ok) {
        plan_free(survey->plan);
        survey->plan = NULL;
    }
    return ok;
}

bool survey_tone(const Plan *plan, const PlanOptions *options, Tone *tone, Control *control,
                 Error *error)
{
    Backend *cpu = cpu_open(&(BackendOptions){0}, error);
    PlanOptions own = *options;
    own.previous = plan;
    Survey survey = {.tone = PLAIN_TONE};
    Tally tally;
    const bool ok = cpu && (is_common(plan, options) && !options->direct
                                ? sample(cpu, plan, &tally, &survey.tone, control, error)
                                : look(cpu, &plan->scene, own, &survey, &tally, control, error));
    *tone = survey.tone;
    plan_free(survey.plan);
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

Plan *survey_take_plan(Survey *survey, const Scene *scene, PlanOptions options, Control *control,
                       Error *error)
{
    Plan *plan = plan_after(survey, scene, options, control, error);
    if (plan && survey->in_vain > 0 && !plan->note[0])
        snprintf(plan->note, sizeof plan->note,
                 "nothing in view was seen to escape within %d iterations; if it is not inside the "
                 "set, give a higher limit",
                 survey->in_vain);
    return plan;
}
