/* The one rule for number types: climb a ladder until probes show that the standard holds. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "plan/ladders.h"
#include "plan/precision.h"
#include "plan/probe.h"

enum {
    SKIPPED_STEPS = 4000, /* orbits this long ... */
    SKIPPED_BITS = 35,    /* ... in a view this deep are quicker by perturbation than in doubles */
    GATHERED_STEPS = 100, /* the same on a cpu, where a coloring watches the orbit */
    GATHERED_BITS = 20,
};

typedef struct Climb {
    const Plan *outline;
    const PlanOptions *options;
    Control *control;
    Error *error; /* why the last type that could not be built was not */
    Plan *finest; /* the last that was built */
    Loss loss;    /* of `finest` */
    char shallow[sizeof((Error){0}.message)]; /* why perturbation did not serve a formula */
} Climb;

typedef enum Outcome { OUTCOME_HOLDS, OUTCOME_SHORT, OUTCOME_FAILED } Outcome;

/* The reference back end draws all types beyond f64 in MPFR, and their plans have no tables. */
static bool is_trusted(const Plan *plan, const PlanOptions *options)
{
    const bool only_choice =
        options->precision != PRECISION_AUTO && plan->grade + 1 >= plan->grades;
    return only_choice || !plan_kind(plan)->probe ||
           (plan->precision == PRECISION_DEEP && plan->kernel != KERNEL_FORMULA) ||
           (options->direct && !precision_is_plain(plan->precision));
}

static bool next_is_quicker(const Climb *climb, const Plan *plan)
{
    const bool gathers = plan->gather.kind != GATHER_NOTHING && !climb->options->for_gpu;
    bool quicker = climb->outline->kernel == KERNEL_POWER && plan->precision == PRECISION_F64 &&
                   view_bits_needed(&plan->scene) > (gathers ? GATHERED_BITS : SKIPPED_BITS);
    for (int k = 1; k <= 3 && quicker; k++)
        quicker = probe_power(plan, plan->grid.width * 0.23 * k, plan->grid.height * 0.27 * k,
                              climb->control)
                      .steps > (gathers ? GATHERED_STEPS : SKIPPED_STEPS);
    return quicker;
}

static Outcome try_grades(Climb *climb, Precision precision)
{
    if (!precision_resolves(climb->outline, precision, climb->error))
        return OUTCOME_SHORT;
    for (int grade = 0;; grade = climb->finest->grade + 1) {
        PlanOptions options = *climb->options;
        if (climb->finest && plan_is_deep(climb->finest))
            options.previous = climb->finest;
        Plan *plan =
            plan_build(climb->outline, precision, grade, &options, climb->control, climb->error);
        if (!plan)
            return climb->error->kind == ERROR_INPUT ? OUTCOME_SHORT : OUTCOME_FAILED;
        plan_free(climb->finest);
        climb->finest = plan;
        climb->error->kind = ERROR_NONE;
        if (is_trusted(plan, &options))
            return OUTCOME_HOLDS;
        control_begin(climb->control, "choosing a number type", 0);
        if (next_is_quicker(climb, plan))
            return OUTCOME_SHORT;
        climb->loss = probe_view(plan, &options, climb->control);
        if (control_cancelled(climb->control)) {
            (void)fail_cancelled(climb->error);
            return OUTCOME_FAILED;
        }
        if (climb->loss.holds)
            return OUTCOME_HOLDS;
        if (plan->grade + 1 >= plan->grades)
            return OUTCOME_SHORT;
    }
}

/* A formula goes on to the wide types. If the view is too deep for those, this is the cause. */
static void note_shallow(Climb *climb)
{
    if (climb->error->kind == ERROR_NONE && climb->finest)
        snprintf(climb->shallow, sizeof climb->shallow,
                 "rounding in %s would spoil this view of the function",
                 precision_names[climb->finest->precision]);
    else
        snprintf(climb->shallow, sizeof climb->shallow, "%s", climb->error->message);
}

static Outcome try_ladder(Climb *climb, bool floats_only)
{
    Outcome outcome = OUTCOME_SHORT;
    for (const Precision *rung = ladder_of(climb->outline->kernel, floats_only);
         *rung != PRECISION_AUTO && outcome == OUTCOME_SHORT; rung++) {
        outcome = try_grades(climb, *rung);
        if (outcome == OUTCOME_SHORT && precision_perturbs(*rung))
            note_shallow(climb);
    }
    return outcome;
}

static Outcome try_ladders(Climb *climb)
{
    const PlanOptions *options = climb->options;
    Outcome outcome = try_ladder(climb, options->floats_only);
    if (outcome != OUTCOME_SHORT || !options->floats_only || !options->cpu_fallback)
        return outcome;
    PlanOptions with_doubles = *options;
    with_doubles.floats_only = false;
    climb->options = &with_doubles;
    outcome = try_ladder(climb, false);
    climb->options = options;
    if (climb->finest)
        climb->finest->cpu_only = true;
    return outcome;
}

/* Whether some type meets the standard in the same view with a radius of 10^exponent. */
static bool holds_at(const Climb *failed, long exponent, bool draft)
{
    Scene scene;
    Error error;
    char radius[32];
    PlanOptions options = *failed->options;
    options.draft = draft;
    scene_clone(&scene, &failed->outline->scene);
    snprintf(radius, sizeof radius, "1e%ld", exponent);
    Plan *outline = scene_set(&scene, "radius", radius, &error)
                        ? plan_outline(&scene, &options, failed->control, &error)
                        : NULL;
    Climb climb = {outline, &options, failed->control, .error = &error};
    const bool holds = outline && try_ladders(&climb) == OUTCOME_HOLDS;
    plan_free(climb.finest);
    plan_free(outline);
    scene_free(&scene);
    return holds;
}

/* Bisects between a power of ten that fails and one that holds, and returns the least that holds.
 */
static long least_exponent(const Climb *climb, long low, long high, bool draft)
{
    while (high - low > 1) {
        const long half = (low + high) / 2, middle = half > 2 * high - 128 ? half : 2 * high - 128;
        *(holds_at(climb, middle, draft) ? &high : &low) = middle;
    }
    return high;
}

/* Adds to a refusal the least radius that works, if any up to 1 does. Drafts find it roughly. */
static void advise_radius(const Climb *climb)
{
    const long refused =
        lround(floor(decimal_log2(&climb->outline->scene.radius) * M_LN2 / M_LN10 + 1e-9));
    if (refused >= 0)
        return;
    long least = least_exponent(climb, refused, 0, true);
    for (long stride = 1; !holds_at(climb, least, false); stride *= 2) {
        if (least == 0)
            return;
        least = least + stride < 0 ? least + stride : 0;
    }
    const Error reason = *climb->error;
    error_set(climb->error, ERROR_INPUT, "%s; at this size the radius must be at least 1e%ld",
              reason.message, least);
}

static void describe_loss(const Climb *climb, char *text, size_t size)
{
    assert(climb->finest); /* a type that could not be built has left its reason instead */
    const char *name = precision_names[climb->finest->precision];
    if (climb->loss.overflows)
        snprintf(text, size, "numbers within the function overflow %s, the finest type here", name);
    else if (climb->loss.blot || climb->loss.share < 1e-3)
        snprintf(text, size, "rounding in %s, the finest type here, blurs parts of this view",
                 name);
    else
        snprintf(text, size,
                 "rounding in %s, the finest type here, spoils about %.2g%% of the pixels", name,
                 100 * climb->loss.share);
}

static Plan *choose(Climb *climb)
{
    const Outcome outcome = try_ladders(climb);
    Plan *plan = climb->finest;
    if (outcome == OUTCOME_HOLDS)
        return plan;
    if (outcome == OUTCOME_SHORT && plan && climb->options->best_effort) {
        describe_loss(climb, plan->note, sizeof plan->note);
        return plan;
    }
    if (outcome == OUTCOME_SHORT && climb->error->kind != ERROR_NONE &&
        climb->outline->kernel == KERNEL_FORMULA &&
        strcmp(climb->shallow, climb->error->message) != 0) {
        const Error reason = *climb->error;
        error_set(climb->error, ERROR_INPUT, "%s, and %s", climb->shallow, reason.message);
    }
    if (outcome == OUTCOME_SHORT && plan && climb->error->kind == ERROR_NONE) {
        char reason[sizeof plan->note];
        describe_loss(climb, reason, sizeof reason);
        const bool has_doubles = !climb->options->floats_only || plan->cpu_only;
        error_set(climb->error, ERROR_INPUT, "%s (%s--precision %s draws it all the same)", reason,
                  has_doubles ? "" : "--backend cpu has finer ones; ",
                  precision_names[plan->precision]);
    }
    /* A reference orbit for every radius tried would take too long. */
    if (outcome == OUTCOME_SHORT && !climb->options->best_effort &&
        (climb->outline->kernel == KERNEL_FORMULA ||
         view_bits_needed(&climb->outline->scene) < 200))
        advise_radius(climb);
    plan_free(plan);
    return NULL;
}

static Plan *take_named(Climb *climb, const Scene *scene)
{
    const Precision precision = climb->options->precision;
    const Kernel kernel = climb->outline->kernel;
    const bool wide = precision == PRECISION_WIDE || precision == PRECISION_WIDE32;
    if (wide && kernel != KERNEL_FORMULA && kernel != KERNEL_POINTS) {
        PlanOptions general = *climb->options;
        general.general = true;
        return plan_new(scene, &general, climb->control, climb->error);
    }
    if (kernel == KERNEL_POINTS ? wide || precision_perturbs(precision)
                                : kernel == KERNEL_FORMULA && precision == PRECISION_DELTA32) {
        error_set(climb->error, ERROR_INPUT,
                  "this fractal, function or method has no deep zoom in precision %s: use "
                  "--precision auto",
                  precision_names[precision]);
        return NULL;
    }
    if (!precision_resolves(climb->outline, precision, climb->error)) {
        const Error reason = *climb->error;
        error_set(climb->error, ERROR_INPUT, "%s; use --precision auto", reason.message);
        return NULL;
    }
    if (try_grades(climb, precision) != OUTCOME_FAILED)
        return climb->finest;
    plan_free(climb->finest);
    return NULL;
}

Plan *plan_new(const Scene *scene, const PlanOptions *options, Control *control, Error *error)
{
    PlanOptions own = *options;
    if (own.precision == PRECISION_FLOATS) {
        own.precision = PRECISION_AUTO;
        own.floats_only = true;
    }
    Plan *outline = plan_outline(scene, &own, control, error);
    if (!outline)
        return NULL;
    Error reason = {0};
    Climb climb = {outline, &own, control, .error = &reason};
    Plan *plan = own.precision == PRECISION_AUTO ? choose(&climb) : take_named(&climb, scene);
    if (!plan)
        *error = reason;
    plan_free(outline);
    return plan;
}
