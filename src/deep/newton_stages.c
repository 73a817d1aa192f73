#include "deep/newton_stages.h"

#include "base/memory.h"

enum {
    RESOLVED = -8,     /* the exponent of a view's size over its surroundings', for doubles */
    NEGLIGIBLE = -56,  /* of a term over a lower one */
    POLES_NEARBY = 14, /* of the distance, over the view's size, within which poles act as one */
    MARGIN_BITS = 32,  /* between a pixel and the orbit's rounding errors */
};

/* A sample is at Z + unit * w, where Z is point n of the orbit and |w| <= 1. */
typedef struct Journey {
    const Plan *plan;
    DeepNewtonTables *tables;
    NewtonMap *map;
    NewtonCursor cursor;
    int32_t n;
    Scaled unit;
    double spare;   /* the relative error that steps taken as linear may still add */
    Scaled starved; /* the least unit that rounding errors have come near */
    Scaled mark, mark_unit;
    int32_t marked;
} Journey;

/* Coefficients of w^k. */
typedef struct Terms {
    int count;
    Scaled of[POLYNOMIAL_MAX_DEGREE + 1];
} Terms;

static Scaled times_two_to(Scaled value, long exponent)
{
    return scaled_make(scaled_mantissa(value), value.exponent + (int32_t)exponent);
}

static Terms in_units(const Scaled *coefficients, int degree, Scaled unit)
{
    Terms terms = {.count = 1};
    Scaled power = SCALED_ONE;
    int32_t largest = SCALED_LEAST;
    for (int k = 0; k <= degree; k++, power = scaled_mul(power, unit)) {
        terms.of[k] = scaled_mul(coefficients[k], power);
        if (!scaled_is_zero(terms.of[k]) && terms.of[k].exponent > largest + NEGLIGIBLE)
            terms.count = k + 1;
        largest = terms.of[k].exponent > largest ? terms.of[k].exponent : largest;
    }
    return terms;
}

/* The most that the terms from w^1 on add up to. */
static Scaled variation(const Terms *terms)
{
    Scaled sum = SCALED_ZERO;
    for (int k = 1; k < terms->count; k++)
        sum = scaled_add(sum, scaled_abs(terms->of[k]));
    return sum;
}

static int largest_term(const Terms *terms)
{
    int largest = 0;
    for (int k = 1; k < terms->count; k++)
        largest = scaled_less(terms->of[largest], terms->of[k]) ? k : largest;
    return largest;
}

static void add_terms(DeepNewtonTables *tables, const Terms *terms, Scaled divisor)
{
    tables->terms =
        reallocate(tables->terms, (size_t)tables->term_count + terms->count, sizeof(Complex));
    for (int k = terms->count - 1; k >= 0; k--)
        tables->terms[tables->term_count++] = scaled_to_complex(scaled_div(terms->of[k], divisor));
}

/* A stage that gives top / bottom in units of `unit`. */
static void add_stage(Journey *journey, const Terms *top, const Terms *bottom, Scaled unit)
{
    DeepNewtonTables *tables = journey->tables;
    tables->stages =
        reallocate(tables->stages, (size_t)tables->stage_count + 1, sizeof(NewtonStage));
    tables->stages[tables->stage_count++] =
        (NewtonStage){tables->term_count, top->count, bottom->count};
    const Scaled divisor = bottom->of[largest_term(bottom)];
    add_terms(tables, top, scaled_mul(divisor, unit));
    add_terms(tables, bottom, divisor);
    journey->unit = unit;
}

/* The last stage, which gives z itself. */
static void add_last_stage(Journey *journey, const Terms *top, const Terms *bottom)
{
    DeepNewtonTables *tables = journey->tables;
    const Scaled size = scaled_div(top->of[largest_term(top)], bottom->of[largest_term(bottom)]);
    tables->exponent = scaled_is_zero(size) ? 0 : size.exponent;
    tables->steps = journey->n;
    add_stage(journey, top, bottom, (Scaled){1, 0, tables->exponent});
}

static const Terms one = {1, {{1, 0, 0}}};

static void hand_over(Journey *journey, Scaled z)
{
    add_last_stage(journey, &(Terms){2, {z, journey->unit}}, &one);
}

/* Whether rounding errors of `noise` stay far below a pixel, where the view has this size. */
static bool is_clear(const Journey *journey, Scaled noise, Scaled size, int order)
{
    const long pixels = (long)order * -exponent_of(journey->tables->grid.pixel);
    return noise.exponent - journey->tables->orbit->bits + MARGIN_BITS + pixels < size.exponent;
}

/*
 * The last step, over poles in or near the view. A multiple pole would drown in cancellation
 * anywhere but at the origin of w, so the origin first moves there.
 */
static JourneyEnd cross_poles(Journey *journey, Expansion *expansion, Scaled surroundings)
{
    const Scaled size = scaled_abs(journey->unit);
    const Scaled wide = times_two_to(size, POLES_NEARBY), narrow = times_two_to(surroundings, -4);
    const Terms around =
        in_units(expansion->bottom, expansion->degree, scaled_less(wide, narrow) ? wide : narrow);
    const int order = largest_term(&around);

    mpc_t pole;
    mpc_init2(pole, journey->tables->orbit->bits);
    mpc_set(pole, journey->cursor.z, MPC_RNDNN);
    if (order > 0)
        newton_map_center_on_poles(journey->map, pole, order, times_two_to(size, -30));
    newton_map_expand(journey->map, pole, false, expansion);
    mpc_sub(pole, journey->cursor.z, pole, MPC_RNDNN);
    const Scaled away = big_to_scaled(pole);
    mpc_clear(pole);
    add_stage(journey, &(Terms){2, {away, journey->unit}}, &one,
              scaled_add(scaled_abs(away), size));

    const Terms top = in_units(expansion->top, expansion->degree, journey->unit);
    const Terms bottom = in_units(expansion->bottom, expansion->degree, journey->unit);
    const int lead = largest_term(&bottom);
    journey->n++;
    add_last_stage(journey, &top, &bottom);
    return is_clear(journey, expansion->noise, bottom.of[lead], lead) ? JOURNEY_DONE
                                                                      : JOURNEY_NEEDS_BITS;
}

/* Takes the view through a step, and is false if poles are too near for that. */
static bool take_step(Journey *journey, const NewtonStep *step, Expansion *expansion)
{
    const double error = scaled_to_complex(scaled_mul(step->bend, scaled_abs(journey->unit))).re;
    if (step->bend.exponent < SCALED_MOST / 2 &&
        (error < journey->spare || error < power_of_two(NEGLIGIBLE))) {
        journey->spare -= error;
        journey->unit = scaled_mul(journey->unit, step->slope);
        return true;
    }
    newton_orbit_seek(journey->tables->orbit, journey->map, &journey->cursor, journey->n);
    newton_map_expand(journey->map, journey->cursor.z, true, expansion);
    const Terms bottom = in_units(expansion->bottom, expansion->degree, journey->unit);
    const Scaled middle = scaled_abs(bottom.of[0]), swing = variation(&bottom);
    if (!scaled_less(times_two_to(swing, 1), middle))
        return false;
    const Terms top = in_units(expansion->top, expansion->degree, journey->unit);
    if (top.count <= 2 && bottom.count == 1)
        journey->unit = scaled_div(top.of[1], bottom.of[0]);
    else
        add_stage(journey, &top, &bottom, scaled_div(variation(&top), scaled_sub(middle, swing)));
    return true;
}

static Scaled nearest_root(const Plan *plan, Scaled z, Complex *root)
{
    Scaled least = SCALED_HUGE;
    for (int k = 0; k < plan->anchor_count; k++) {
        const Scaled distance = scaled_abs(scaled_sub(z, scaled_make(plan->anchors[k], 0)));
        if (k == 0 || scaled_less(distance, least)) {
            least = distance;
            *root = plan->anchors[k];
        }
    }
    return least;
}

/*
 * For a tiny view near the edge of a root's disc, where doubles could not tell who has arrived.
 * If the edge crosses it, hands it over magnified about the edge, and is true.
 */
static bool cross_edge(Journey *journey, Complex root, bool *inside)
{
    const double tolerance = journey->plan->scene.tolerance;
    newton_orbit_seek(journey->tables->orbit, journey->map, &journey->cursor, journey->n);
    mpc_ptr offset = journey->map->term;
    mpfr_ptr beyond = journey->map->scratch.first;
    mpc_set_d_d(offset, root.re, root.im, MPC_RNDNN);
    mpc_sub(offset, journey->cursor.z, offset, MPC_RNDNN);
    mpc_abs(beyond, offset, MPFR_RNDN);
    mpfr_sub_d(beyond, beyond, tolerance, MPFR_RNDN);
    *inside = mpfr_sgn(beyond) <= 0;

    /* This size balances the edge's curvature against the rounding of doubles. */
    const double size = sqrt(0x1p-53 * (complex_abs(root) + tolerance) * tolerance);
    const Scaled zoom = scaled_div(scaled_real(size), scaled_abs(journey->unit));
    const double gap = scaled_to_complex(scaled_mul(big_real_to_scaled(beyond), zoom)).re;
    if (gap > size)
        return false;
    journey->unit = scaled_mul(journey->unit, zoom);
    const Scaled radial = scaled_scale(big_to_scaled(offset), 1 + fmax(gap, -2 * size) / tolerance);
    hand_over(journey, scaled_add(scaled_make(root, 0), radial));
    return true;
}

/* Whether the view has come back, smaller, to where it was. Doubles then find its cycle. */
static bool is_trapped(Journey *journey, Scaled z, Scaled surroundings)
{
    if (scaled_sub(z, journey->mark).exponent < surroundings.exponent - 40 &&
        journey->unit.exponent < journey->mark_unit.exponent - 1)
        return true;
    if (journey->n - journey->marked > journey->marked / 4) {
        journey->marked = journey->n;
        journey->mark = z;
        journey->mark_unit = journey->unit;
    }
    return false;
}

/* Hands the view over if doubles can finish from here. Sets the distance to the nearest root. */
static bool has_ended(Journey *journey, Scaled z, Scaled *distance)
{
    const Plan *plan = journey->plan;
    const DeepNewtonTables *tables = journey->tables;
    Complex root = {0, 0};
    *distance = nearest_root(plan, z, &root);
    const double tolerance = plan->scene.tolerance, scale = complex_abs(root) + tolerance;
    const double size = scaled_to_complex(scaled_abs(journey->unit)).re;
    const double beyond = scaled_to_complex(*distance).re - tolerance;
    bool arrives = beyond <= size;
    if (size * size < 0x1p-53 * scale * tolerance && fabs(beyond) < 2 * size + 0x1p-50 * scale &&
        cross_edge(journey, root, &arrives))
        return true;

    const bool resolved = journey->unit.exponent >= distance->exponent + RESOLVED;
    const bool lost =
        z.exponent >= tables->far && tables->leaps[DEEP_NEWTON_LEAPS - 1].exponent >= 0;
    if (!arrives && !resolved && !lost && journey->n < plan->iterations &&
        !is_trapped(journey, z, *distance))
        return false;
    hand_over(journey, z);
    return true;
}

/* Whether cancellation, near a multiple pole or root, has left little of the point itself. */
static bool is_drowned(const Journey *journey, Scaled z, Scaled noise)
{
    Complex root;
    const Scaled tolerance = scaled_real(journey->plan->scene.tolerance);
    return !is_clear(journey, noise, scaled_max(nearest_root(journey->plan, z, &root), tolerance),
                     0);
}

static JourneyEnd travel(Journey *journey, const DeepBudget *budget, Control *control, Error *error)
{
    DeepNewtonTables *tables = journey->tables;
    for (;; journey->n++) {
        if (journey->n == tables->orbit->count &&
            !newton_orbit_grow(&tables->orbit, journey->map)) {
            error_set(error, ERROR_RUN, "out of memory at point %d of the orbit", (int)journey->n);
            return JOURNEY_FAILED;
        }
        const NewtonStep *step = &tables->orbit->steps[journey->n];
        if (journey->n > 0 && is_drowned(journey, step->z, step[-1].noise))
            return JOURNEY_NEEDS_BITS;
        Scaled distance;
        if (has_ended(journey, step->z, &distance))
            return JOURNEY_DONE;
        const DeepGrowth growth = {journey->n, tables->grid.exponent,
                                   journey->unit.exponent - distance.exponent};
        if (!deep_may_go_on(budget, growth, control, error))
            return JOURNEY_FAILED;

        tables->before = fmin(scaled_to_complex(scaled_norm(distance)).re, 0x1p100);
        Expansion expansion;
        if (!take_step(journey, step, &expansion))
            return cross_poles(journey, &expansion, distance);

        /* A squeeze does harm only if the view grows again: it may be settling on a cycle. */
        if (!is_clear(journey, step->noise, journey->unit, 1) &&
            scaled_less(journey->unit, journey->starved))
            journey->starved = journey->unit;
        if (journey->unit.exponent > journey->starved.exponent + MARGIN_BITS / 2)
            return JOURNEY_NEEDS_BITS;
    }
}

JourneyEnd newton_journey(const Plan *plan, DeepNewtonTables *tables, const DeepBudget *budget,
                          Control *control, Error *error)
{
    Journey journey = {
        .plan = plan,
        .tables = tables,
        .map = newton_map_new(plan->function, &plan->scene, tables->orbit->bits),
        .cursor.n = -1,
        .unit = {1, 0, tables->grid.exponent},
        .spare = deep_tolerance(&tables->grid),
        .starved = SCALED_HUGE,
        .mark = SCALED_HUGE,
        .mark_unit = SCALED_ZERO,
    };
    tables->stage_count = tables->term_count = 0;
    tables->before = 1;
    mpc_init2(journey.cursor.z, tables->orbit->bits);
    control_begin(control, "reference orbit", (uint64_t)plan->iterations);
    const JourneyEnd end = travel(&journey, budget, control, error);
    mpc_clear(journey.cursor.z);
    newton_map_free(journey.map);
    return end;
}
