#include "deep/newton_stages.h"

#include "base/memory.h"
#include "deep/newton_series.h"

enum {
    NEGLIGIBLE = -56,  /* the exponent of a term over a lower one */
    POLES_NEARBY = 14, /* of the distance, over the view's size, within which poles act as one */
    MARGIN_BITS = 32,  /* between a pixel and the orbit's rounding errors */
};

/* Where a point of the orbit is among the roots. */
typedef struct Place {
    int root;                /* the nearest */
    Scaled offset, distance; /* from it */
} Place;

/* A sample is at Z + unit * series(w), where Z is point n of the orbit and |series(w)| <= 1. */
typedef struct Journey {
    const Plan *plan;
    DeepNewtonTables *tables;
    NewtonMap *map;
    NewtonCursor cursor;
    int32_t n;
    Place place;
    Scaled unit;
    NewtonSeries series; /* the steps since the last stage */
    double spare;        /* the relative error that steps taken as linear may still add */
    Scaled starved;      /* the least unit that rounding errors have come near */
    Place mark;
    Scaled mark_unit;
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

static PowerSum divided(const Terms *terms, Scaled divisor)
{
    PowerSum sum = {.count = terms->count};
    for (int k = 0; k < terms->count; k++)
        sum.of[k] = scaled_to_complex(scaled_div(terms->of[k], divisor));
    return sum;
}

static void add_terms(DeepNewtonTables *tables, const PowerSum *sum)
{
    tables->terms =
        reallocate(tables->terms, (size_t)tables->term_count + sum->count, sizeof(Complex));
    for (int k = sum->count - 1; k >= 0; k--)
        tables->terms[tables->term_count++] = sum->of[k];
}

/* A stage that gives top / bottom in units of `unit`. The bottom may be NULL. */
static void add_stage(Journey *journey, const Terms *top, const Terms *bottom, Scaled unit)
{
    DeepNewtonTables *tables = journey->tables;
    tables->stages =
        reallocate(tables->stages, (size_t)tables->stage_count + 1, sizeof(NewtonStage));
    tables->stages[tables->stage_count++] =
        (NewtonStage){tables->term_count, top->count, bottom ? bottom->count : 0};
    const Scaled divisor = bottom ? bottom->of[largest_term(bottom)] : SCALED_ONE;
    PowerSum sum = divided(top, scaled_mul(divisor, unit));
    add_terms(tables, &sum);
    if (bottom) {
        sum = divided(bottom, divisor);
        add_terms(tables, &sum);
    }
    journey->unit = unit;
    journey->series = newton_series_start();
}

/* The last stage, which gives z less the anchor. */
static void add_last_stage(Journey *journey, const Terms *top, const Terms *bottom)
{
    DeepNewtonTables *tables = journey->tables;
    const Scaled size = scaled_div(top->of[largest_term(top)],
                                   bottom ? bottom->of[largest_term(bottom)] : SCALED_ONE);
    const int32_t exponent = scaled_is_zero(size) ? 0 : size.exponent;
    tables->exponent = exponent - tables->plain.unit;
    tables->steps = journey->n;
    add_stage(journey, top, bottom, (Scaled){1, 0, exponent});
}

/* The samples, for an origin from which the orbit's point is `away`. */
static Terms patch_terms(const Journey *journey, Scaled away)
{
    const double tolerance = deep_tolerance(&journey->tables->grid);
    Terms terms = {newton_series_length(&journey->series, tolerance), {away}};
    for (int k = 1; k < terms.count; k++)
        terms.of[k] = scaled_mul(scaled_make(journey->series.of[k], 0), journey->unit);
    return terms;
}

static mpc_srcptr exact_point(Journey *journey)
{
    newton_orbit_seek(journey->tables->orbit, journey->map, &journey->cursor, journey->n);
    return journey->cursor.z;
}

static mpc_srcptr choose_anchor(const Journey *journey)
{
    NewtonTables *plain = &journey->tables->plain;
    plain->anchor = plain->factored ? journey->place.root : journey->plan->anchor_count;
    return newton_anchor(journey->plan->factors, plain->anchor);
}

/* Leaves the rest to the samples. The orbit's point is at `offset` from its nearest root. */
static JourneyEnd hand_over(Journey *journey, Scaled offset)
{
    mpc_srcptr root = journey->plan->factors->roots.exact[journey->place.root];
    const Terms terms =
        patch_terms(journey, scaled_add(offset, exact_difference(root, choose_anchor(journey))));
    add_last_stage(journey, &terms, NULL);
    return JOURNEY_DONE;
}

/* Whether the samples' own type tells them apart from here on. */
static bool is_resolved(const Journey *journey)
{
    const int bits = newton_bits(journey->plan) == 24 ? 4 : 8;
    return scaled_less(journey->place.distance, times_two_to(scaled_abs(journey->unit), bits));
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
static JourneyEnd cross_poles(Journey *journey, Expansion *expansion)
{
    const Scaled size = scaled_abs(journey->unit), wide = times_two_to(size, POLES_NEARBY);
    const Scaled narrow = times_two_to(journey->place.distance, -4);
    const Scaled radius = scaled_less(wide, narrow) ? wide : narrow;
    const Terms around = in_units(expansion->bottom, expansion->degree, radius);
    const int order = largest_term(&around);

    mpc_t pole;
    mpc_init2(pole, journey->tables->orbit->bits);
    mpc_set(pole, journey->cursor.z, MPC_RNDNN);
    if (order > 0)
        newton_map_center_on_poles(journey->map, pole, order, times_two_to(size, -30));
    /* A high power grows as it would about poles, also where it has none. */
    if (!scaled_less(exact_difference(journey->cursor.z, pole), times_two_to(radius, 1)))
        mpc_set(pole, journey->cursor.z, MPC_RNDNN);
    newton_map_expand(journey->map, pole, choose_anchor(journey), expansion);
    const Terms patch = patch_terms(journey, exact_difference(journey->cursor.z, pole));
    mpc_clear(pole);
    add_stage(journey, &patch, NULL, scaled_add(scaled_abs(patch.of[0]), size));

    const Terms top = in_units(expansion->top, expansion->degree, journey->unit);
    const Terms bottom = in_units(expansion->bottom, expansion->degree, journey->unit);
    const int lead = largest_term(&bottom);
    journey->n++;
    add_last_stage(journey, &top, &bottom);
    return is_clear(journey, expansion->noise, bottom.of[lead], lead) ? JOURNEY_DONE
                                                                      : JOURNEY_NEEDS_BITS;
}

static bool extend_series(Journey *journey, const Terms *top, const Terms *bottom)
{
    const Scaled lead = top->of[largest_term(top)];
    const PowerSum above = divided(top, lead), below = divided(bottom, bottom->of[0]);
    const double bound = newton_series_extend(&journey->series, &above, &below,
                                              deep_tolerance(&journey->tables->grid));
    if (bound > 0)
        journey->unit = scaled_scale(scaled_div(lead, bottom->of[0]), bound);
    return bound > 0;
}

/* Takes the view through a step that is not linear, or ends the journey before or with it. */
static JourneyEnd take_bent_step(Journey *journey)
{
    const NewtonTables *plain = &journey->tables->plain;
    const bool resolved = is_resolved(journey);
    if (resolved && journey->place.distance.exponent >= plain->far_exponent + plain->unit)
        return hand_over(journey, journey->place.offset);

    Expansion expansion;
    newton_map_expand(journey->map, exact_point(journey), NULL, &expansion);
    const Terms top = in_units(expansion.top, expansion.degree, journey->unit);
    const Terms bottom = in_units(expansion.bottom, expansion.degree, journey->unit);
    const Scaled middle = scaled_abs(bottom.of[0]), swing = variation(&bottom);
    if (!scaled_less(times_two_to(swing, 1), middle))
        return resolved ? hand_over(journey, journey->place.offset)
                        : cross_poles(journey, &expansion);
    if (top.count <= 2 && bottom.count == 1) {
        journey->unit = scaled_div(top.of[1], bottom.of[0]);
        return JOURNEY_GOES_ON;
    }
    if (extend_series(journey, &top, &bottom))
        return JOURNEY_GOES_ON;
    if (resolved)
        return hand_over(journey, journey->place.offset);
    if (journey->series.steps > 0) {
        const Terms patch = patch_terms(journey, SCALED_ZERO);
        add_stage(journey, &patch, NULL, journey->unit);
        if (extend_series(journey, &top, &bottom))
            return JOURNEY_GOES_ON;
    }
    add_stage(journey, &top, &bottom, scaled_div(variation(&top), scaled_sub(middle, swing)));
    return JOURNEY_GOES_ON;
}

static JourneyEnd take_step(Journey *journey, const NewtonStep *step)
{
    const double error = scaled_to_complex(scaled_mul(step->bend, scaled_abs(journey->unit))).re;
    if (step->bend.exponent >= SCALED_MOST / 2 ||
        !(error < journey->spare || error < power_of_two(NEGLIGIBLE)))
        return take_bent_step(journey);
    journey->spare -= error;
    journey->unit = scaled_mul(journey->unit, step->slope);
    return JOURNEY_GOES_ON;
}

/* Doubles serve, unless the root takes up the leading bits of z. */
static Place place_of(Journey *journey, Scaled z)
{
    const Plan *plan = journey->plan;
    Place place = {.distance = SCALED_HUGE};
    for (int k = 0; k < plan->anchor_count; k++) {
        const Scaled offset = scaled_sub(z, scaled_make(plan->anchors[k], 0));
        if (k == 0 || scaled_less(scaled_abs(offset), place.distance))
            place = (Place){k, offset, scaled_abs(offset)};
    }
    if (place.distance.exponent < z.exponent - 4) {
        place.root = roots_nearest(&plan->factors->roots, exact_point(journey), &place.offset);
        place.distance = scaled_abs(place.offset);
    }
    return place;
}

/*
 * For a tiny view near the edge of a root's disc, where samples could not tell who has arrived. If
 * the edge crosses it, hands it over magnified about the edge to `size`, and is true.
 */
static bool cross_edge(Journey *journey, double size, bool *inside)
{
    const Plan *plan = journey->plan;
    const double tolerance = plan->scene.tolerance;
    mpc_srcptr z = exact_point(journey);
    const Scaled beyond =
        roots_beyond(&plan->factors->roots, journey->place.root, &journey->map->f, z, tolerance);
    *inside = beyond.re <= 0;
    const Scaled zoom = scaled_div(scaled_real(size), scaled_abs(journey->unit));
    const double gap = scaled_to_complex(scaled_mul(beyond, zoom)).re;
    if (gap > size)
        return false;
    journey->unit = scaled_mul(journey->unit, zoom);
    const Scaled outwards = scaled_div(journey->place.offset, journey->place.distance);
    hand_over(journey, scaled_scale(outwards, tolerance + fmax(gap, -2 * size)));
    return true;
}

/* Whether the view has come back, smaller, to where it was. The samples then find its cycle. */
static bool is_trapped(Journey *journey)
{
    const Place *place = &journey->place;
    if (place->root == journey->mark.root &&
        scaled_sub(place->offset, journey->mark.offset).exponent < place->distance.exponent - 40 &&
        journey->unit.exponent < journey->mark_unit.exponent - 1)
        return true;
    if (journey->n - journey->marked > journey->marked / 4) {
        journey->marked = journey->n;
        journey->mark = *place;
        journey->mark_unit = journey->unit;
    }
    return false;
}

/* Hands the view over if some samples may have arrived, or none ever will. */
static JourneyEnd look_for_end(Journey *journey)
{
    const Plan *plan = journey->plan;
    const NewtonTables *plain = &journey->tables->plain;
    const Place *place = &journey->place;
    const double tolerance = plan->scene.tolerance;
    const double size = scaled_to_complex(scaled_abs(journey->unit)).re;
    const double beyond = scaled_to_complex(place->distance).re - tolerance;
    bool arrives = beyond <= size;

    /* This size balances the edge's curvature against the samples' rounding. */
    const double scale = tolerance + (plain->factored ? 0 : power_of_two(plain->unit));
    const double least = sqrt(power_of_two(-plan->bits) * scale) * sqrt(tolerance);
    if (size < least && fabs(beyond) < 2 * size + power_of_two(7 - plan->bits) * scale) {
        if (journey->starved.exponent < SCALED_MOST && fabs(beyond) < 0x1p-40 * tolerance)
            return JOURNEY_NEEDS_BITS;
        if (cross_edge(journey, least, &arrives))
            return JOURNEY_DONE;
    }
    const bool lost =
        plain->leap_count == 0 && place->distance.exponent > plain->far_exponent + plain->unit + 16;
    if (arrives || lost || journey->n == plan->iterations || is_trapped(journey))
        return hand_over(journey, place->offset);
    return JOURNEY_GOES_ON;
}

static bool reach_point(Journey *journey, Control *control, Error *error)
{
    NewtonOrbit **orbit = &journey->tables->orbit;
    if (control_cancelled(control))
        return fail_cancelled(error);
    control_advance(control, 1);
    if (journey->n < (*orbit)->count)
        return true;
    const double bytes = 2 * (sizeof(NewtonStep) + (double)(*orbit)->bits / 8 / NEWTON_CHECKPOINT);
    if ((journey->n + 1) % DEEP_ROOM_EVERY == 0 && !deep_has_room(journey->n, bytes, 0, error))
        return false;
    return newton_orbit_grow(orbit, journey->map) || deep_fail_for_memory(journey->n, error);
}

static JourneyEnd travel(Journey *journey, Control *control, Error *error)
{
    DeepNewtonTables *tables = journey->tables;
    const Scaled tolerance = scaled_real(journey->plan->scene.tolerance);
    for (;; journey->n++) {
        if (!reach_point(journey, control, error))
            return JOURNEY_FAILED;
        const NewtonStep *step = &tables->orbit->steps[journey->n];
        journey->place = place_of(journey, step->z);
        /* Cancellation, near a multiple pole or root, may have left little of the point itself. */
        if (journey->n > 0 &&
            !is_clear(journey, step[-1].noise, scaled_max(journey->place.distance, tolerance), 0))
            return JOURNEY_NEEDS_BITS;

        const int32_t n = journey->n;
        JourneyEnd end = look_for_end(journey);
        end = end == JOURNEY_GOES_ON ? take_step(journey, step) : end;
        if (end == JOURNEY_GOES_ON || journey->n > n) {
            const Scaled norm = scaled_norm(journey->place.distance);
            tables->plain.before = fmin(scaled_in_units(norm, 2 * tables->plain.unit).re, 0x1p100);
        }
        if (end != JOURNEY_GOES_ON)
            return end;

        /* A squeeze does harm only if the view grows again: it may be settling on a cycle. */
        if (!is_clear(journey, step->noise, journey->unit, 1) &&
            scaled_less(journey->unit, journey->starved))
            journey->starved = journey->unit;
        if (journey->unit.exponent > journey->starved.exponent + MARGIN_BITS / 2)
            return JOURNEY_NEEDS_BITS;
    }
}

JourneyEnd newton_journey(const Plan *plan, DeepNewtonTables *tables, DeepGrid grid,
                          Control *control, Error *error)
{
    const double factor = 1 / grid.reach;
    tables->grid = (DeepGrid){complex_scale(grid.center, factor), complex_scale(grid.right, factor),
                              complex_scale(grid.down, factor), grid.pixel * factor, .reach = 1};
    tables->plain.grid = (Grid){plan->grid.width,   plan->grid.height, .rest = tables->grid.center,
                                tables->grid.right, tables->grid.down, tables->grid.pixel};
    Journey journey = {
        .plan = plan,
        .tables = tables,
        .map = newton_map_new(plan->function, &plan->scene, tables->orbit->bits),
        .cursor.n = -1,
        .unit = scaled_make((Complex){grid.reach, 0}, grid.exponent),
        .series = newton_series_start(),
        .spare = deep_tolerance(&grid),
        .starved = SCALED_HUGE,
        .mark.root = -1,
    };
    const double before = tables->plain.before;
    tables->stage_count = tables->term_count = 0;
    mpc_init2(journey.cursor.z, tables->orbit->bits);
    control_begin(control, "reference orbit", (uint64_t)plan->iterations);
    const JourneyEnd end = travel(&journey, control, error);
    tables->plain.before = end == JOURNEY_DONE ? tables->plain.before : before;
    mpc_clear(journey.cursor.z);
    newton_map_free(journey.map);
    return end;
}
