/*
 * The sample is followed as the back ends follow it. Beside it run its derivatives by the pixel and
 * an error, to which each step and skip adds its own, as in plan/probe_formula.c.
 */
#include "deep/map_probe.h"

#include <float.h>
#include <stdlib.h>

#include "base/memory.h"
#include "deep/map_value.h"
#include "plan/formula.h"
#include "plan/probe.h"
#include "plan/standard.h"

/* Of a bound that adds up the largest error of every operation, so much is likely. */
#define LIKELY_PART 0.25

/* Direct steps are in plain doubles on the cpu, and lose whatever is smaller. */
#define UNDERFLOW ((Scaled){1, 0, DBL_MIN_EXP})

enum { ACROSS, DOWN, ERROR }; /* the tangents */

enum { ORDER_COST = 4 }; /* in steps of z^2 + c */

typedef struct Track {
    const Plan *plan;
    const DeepMap *map;
    MapValue *values; /* the inputs are the sample's state */
    double rounding;
    int64_t n, cost;
    double scale;       /* |z|, or more where the orbit merely passes 0 */
    Scaled widest;      /* the greatest rate so far */
    double widest_move; /* and the move there */
    bool alike;         /* every direct test so far came out the same for the whole view */
} Track;

static double real_of(Scaled a)
{
    return fmin(scaled_to_complex(a).re, 1e300);
}

static Scaled *tangent(const Track *track, int which)
{
    return &track->values[MAP_DZ + which].value;
}

static Scaled rate_of(const Track *track)
{
    return scaled_abs(scaled_max(*tangent(track, ACROSS), *tangent(track, DOWN)));
}

static Scaled error_of(const Track *track)
{
    return scaled_scale(scaled_abs(*tangent(track, ERROR)), LIKELY_PART);
}

static double move_of(const Track *track)
{
    const Scaled error = error_of(track);
    return scaled_is_zero(error) ? 0 : fmin(real_of(scaled_div(error, rate_of(track))), 1e100);
}

/* How far any sample of the view may be from where this one is thought to be. */
static double doubt_of(const Track *track)
{
    const DeepGrid *grid = &track->map->grid;
    return 64 * (real_of(error_of(track)) + real_of(rate_of(track)) * grid->reach / grid->pixel);
}

/* For an orbit whose count changes by one as its point moves by `room`. */
static Probe weigh(const Track *track, double room)
{
    return (Probe){move_of(track), fmin(real_of(rate_of(track)) / room, 1e100), 0};
}

/* For one that does not end: what counts is its move when its neighbors were furthest away. */
static Probe weigh_inside(const Track *track)
{
    return (Probe){track->widest_move, weigh(track, track->scale).slope, 0};
}

/* Adds an error in the direction that makes it count most. */
static void add_error(Track *track, Scaled more)
{
    Scaled *error = tangent(track, ERROR);
    const Scaled way = scaled_is_zero(*error) || error->exponent < more.exponent - 60
                           ? (Scaled){0.8, 0.6, 0}
                           : (Scaled){error->re, error->im, 0};
    *error = scaled_add(*error, scaled_mul(way, scaled_div(more, scaled_abs(way))));
    const Scaled rate = rate_of(track);
    if (scaled_less(track->widest, rate)) {
        track->widest = rate;
        track->widest_move = move_of(track);
    }
}

static void take_step(Track *track, const MapProgram *program, const Scaled *known)
{
    MapValue *values = track->values;
    map_evaluate(program, known, values);
    const MapValue next = values[program->results[MAP_Z]];
    values[MAP_Z].value = next.value;
    for (int k = 0; k < MAP_MOST_TANGENTS; k++)
        *tangent(track, k) = values[program->results[MAP_DZ + k]].value;
    add_error(track, scaled_scale(next.error, track->rounding));
    track->n++;
    track->cost += (int64_t)ORDER_COST * program->length;
}

static void take_skip(Track *track, const MapSkip *skip)
{
    MapValue *values = track->values;
    const Scaled by_z = linear_apply(skip->by_z, values[MAP_Z].value);
    const Scaled by_c = linear_apply(skip->by_c, values[MAP_C].value);
    const double share = power_of_two(values[MAP_Z].value.exponent - skip->reach) + skip->spent;
    values[MAP_Z].value = scaled_add(by_z, by_c);
    for (int k = 0; k < MAP_MOST_TANGENTS; k++)
        *tangent(track, k) = scaled_add(linear_apply(skip->by_z, *tangent(track, k)),
                                        linear_apply(skip->by_c, values[MAP_DC + k].value));
    add_error(track, scaled_scale(scaled_abs(scaled_max(by_z, by_c)),
                                  share * track->map->tolerance + 4 * track->rounding));
    track->n += skip->end - skip->first;
    track->cost += 100;
}

static bool is_too_long(const Track *track, const Control *control)
{
    return track->cost > 4 * LONGEST_PROBE || control_cancelled(control);
}

/* Returns how the sample left the routes; MAP_STAYS if it is undecided. */
static MapExit follow_routes(Track *track, const Control *control, const MapPoint **last)
{
    const DeepMap *map = track->map;
    Scaled *delta = &track->values[MAP_Z].value;
    for (int32_t index = 0; track->n <= track->plan->iterations && !is_too_long(track, control);) {
        const MapSkip *skip = &map->skips[index++];
        if (delta->exponent < skip->reach) {
            take_skip(track, skip);
            index = skip->after;
            continue;
        }
        for (int32_t at = skip->first; skip->after == index && at < skip->end; at++) {
            const MapPoint *point = *last = &map->points[at];
            const MapExit exit =
                delta->exponent < point->alarm ? MAP_STAYS : map_exit(track->plan, point, delta);
            if (exit == MAP_REBASES) {
                add_error(track, scaled_scale(scaled_abs(point->gap), track->rounding));
                index = map->routes[point->target].skip;
                break;
            }
            if (exit != MAP_STAYS)
                return exit;
            take_step(track, &map->turns[point->turn].probed[0], map_known_at(map, at));
        }
    }
    return MAP_STAYS;
}

static double modulus_of(const Track *track)
{
    return real_of(scaled_abs(track->values[MAP_Z].value));
}

static Probe weigh_end(const Track *track, double room)
{
    Probe probe = weigh(track, room);
    probe.move *= !track->alike;
    return probe;
}

static Probe weigh_escape(Track *track, double before)
{
    const double bailout = track->plan->bailout, size = modulus_of(track);
    track->alike &= size - bailout > doubt_of(track);
    return weigh_end(track, size * fmax(log(size / fmax(before, bailout / size)), 0x1p-10));
}

/* Whether the direct step from z shrinks every direction. It leaves the track's inputs alone. */
static bool contracts(const Track *track, const MapTurn *turn, Scaled z)
{
    const MapProgram *program = &turn->probed[1];
    MapValue *values = track->values, kept[MAP_INPUTS];
    memcpy(kept, values, sizeof kept);
    values[MAP_Z].value = z;
    values[MAP_DZ].value = SCALED_ONE;
    values[MAP_DZ + 1].value = scaled_turned(SCALED_ONE);
    values[MAP_DC].value = values[MAP_DC + 1].value = SCALED_ZERO;
    map_evaluate(program, turn->constants, values);
    memcpy(values, kept, sizeof kept);
    const Linear slope = {values[program->results[MAP_DZ]].value,
                          values[program->results[MAP_DZ + 1]].value};
    return scaled_less(linear_most(slope), SCALED_ONE);
}

/* The test for arrival, as an orbit goes through it. */
typedef struct Arrival {
    double length, doubt; /* of the last residual */
    Probe probe;          /* if the orbit has arrived there */
} Arrival;

/*
 * After the step from `from`, which was within `doubt` for the whole view. Where the map contracts,
 * the next residual is known to be shorter even if both are lost in rounding.
 */
static bool has_arrived(Track *track, const MapTurn *turn, Scaled from, Arrival next, Arrival *last)
{
    const FormulaTables *tables = formula_tables(track->plan);
    const MapValue *residual = &track->values[turn->probed[1].results[MAP_RESIDUAL]];
    const double tolerance = sqrt(tables->arrival),
                 noise = 0x1p10 * track->rounding * (modulus_of(track) + tolerance);
    next.length = real_of(scaled_abs(residual->value));
    next.doubt += 64 * track->rounding * real_of(residual->error);
    if (last->length <= tolerance) {
        track->alike &= fabs(next.length - last->length) > next.doubt + last->doubt + noise;
        /* The back ends take steps that differ by no more than noise for equal. */
        if (fabs(next.length - last->length) <= noise)
            last->probe.move += noise / fmax(last->probe.slope * tolerance, 1e-100);
        if (next.length <= last->length + noise)
            return true;
    }
    track->alike &= fabs(next.length - tolerance) > next.doubt || next.length > 1e3 * tolerance;
    next.probe.slope /= tolerance;
    *last = next;
    return next.length <= tolerance && contracts(track, turn, from);
}

/* Whether a value of the last direct step is too large for doubles, or too small to divide by. */
static bool has_overflowed(const Track *track, const MapProgram *program)
{
    bool overflows = false;
    for (int k = MAP_INPUTS; k < program->plain_length; k++)
        overflows |= track->values[k].value.exponent >= DBL_MAX_EXP - 2 ||
                     (program->orders[k].op == MAP_DIV &&
                      track->values[program->orders[k].operands[1]].value.exponent < -990);
    return overflows;
}

static Probe follow_directly(Track *track, const Control *control)
{
    const Plan *plan = track->plan;
    Scaled mark = SCALED_HUGE, marked_rate = SCALED_ZERO; /* an attracting cycle ends the growth */
    Arrival arrival = {.length = INFINITY};
    for (int64_t k = 0; track->n < formula_tables(plan)->steps && !is_too_long(track, control);
         k++) {
        const MapTurn *turn = &track->map->turns[track->n % track->map->turn_count];
        const double doubt = doubt_of(track), before = modulus_of(track);
        const Track earlier = *track;
        const Scaled from = track->values[MAP_Z].value;
        const Probe leap = weigh(track, track->scale);
        const Arrival next = {.doubt = doubt, .probe = {leap.move, leap.slope * track->scale, 0}};
        take_step(track, &turn->probed[1], turn->constants);
        add_error(track, UNDERFLOW);
        const double size = modulus_of(track);
        if (size <= plan->bailout && has_overflowed(track, &turn->probed[1]))
            return (Probe){.move = INFINITY};
        if (track->map->arrives && has_arrived(track, turn, from, next, &arrival))
            return (Probe){arrival.probe.move * !track->alike, arrival.probe.slope, 0};
        /* At a pole, or far along exp, the last step's own error is of no matter. */
        if (size > 0x1p20 * plan->bailout)
            return (Probe){leap.move * !(earlier.alike && doubt < 0x1p-30 * earlier.scale),
                           leap.slope, 0};
        if (size > plan->bailout)
            return weigh_escape(track, before);
        track->alike &= plan->bailout - size > doubt_of(track);
        track->scale = fmax(size, fmin(1, track->scale));

        const double error = real_of(error_of(track)), rate = real_of(rate_of(track));
        track->alike &= doubt_of(track) < track->scale;
        if (error > 0.25 * track->scale && error > 0.1 * rate)
            return weigh(track, error);
        if (rate * STABLE_WITHIN > 4 * track->scale)
            return weigh(track, track->scale);
        const Scaled z = track->values[MAP_Z].value;
        if (k >= 16 && real_of(scaled_abs(scaled_sub(z, mark))) < 0x1p-44 * track->scale &&
            !scaled_less(marked_rate, rate_of(track)) && error < 0x1p-24 * track->scale)
            break;
        if ((k & (k + 1)) == 0) {
            mark = z;
            marked_rate = scaled_scale(rate_of(track), 1 + 0x1p-30);
        }
    }
    Probe probe = weigh_inside(track);
    probe.move *= !track->alike || is_too_long(track, control);
    return probe;
}

static Probe follow(Track *track, const Control *control)
{
    const MapPoint *point = track->map->points;
    const MapExit exit = follow_routes(track, control, &point);
    if (exit == MAP_STAYS || track->n > track->plan->iterations)
        return weigh_inside(track);
    const double size = modulus_of(track), before = sqrt(point->before);
    if (exit == MAP_ESCAPES)
        return weigh(track, size * fmax(log(size / fmax(before, 1e-3)), 0x1p-10));

    MapValue *values = track->values;
    values[MAP_C].value = scaled_add(track->map->c, values[MAP_C].value);
    values[MAP_C].error =
        scaled_add(scaled_abs(values[MAP_C].value), scaled_scale(UNDERFLOW, 1 / track->rounding));
    add_error(track, UNDERFLOW);
    track->scale = fmax(size, fmin(1, before));
    add_error(track,
              scaled_scale(scaled_abs(scaled_max(point->z, values[MAP_Z].value)), track->rounding));
    return follow_directly(track, control);
}

Probe map_probe(const Plan *plan, double x, double y, const Control *control)
{
    const DeepMap *map = plan->map;
    const DeepGrid *grid = &map->grid;
    int longest = 0;
    for (int k = 0; k < 2 * map->turn_count; k++)
        if (map->turns[k / 2].probed[k % 2].length > longest)
            longest = map->turns[k / 2].probed[k % 2].length;
    MapValue *values = allocate((size_t)longest + MAP_INPUTS, sizeof *values);
    for (int k = 0; k < MAP_INPUTS; k++)
        values[k] = (MapValue){SCALED_ZERO, SCALED_ZERO};

    const Complex offset = complex_add(complex_scale(grid->right, x - plan->grid.width / 2.0),
                                       complex_scale(grid->down, y - plan->grid.height / 2.0));
    const Complex ways[] = {complex_add(grid->center, offset), grid->right, grid->down};
    for (int k = 0; k < COUNT_OF(ways); k++) {
        const Scaled way = scaled_make(ways[k], grid->exponent);
        values[k ? MAP_DZ + k - 1 : MAP_Z].value = linear_apply(map->to_z, way);
        values[k ? MAP_DC + k - 1 : MAP_C].value = linear_apply(map->to_c, way);
    }
    Track track = {plan,         map,
                   values,       .rounding = plan->precision == PRECISION_DEEP ? 0x1p-53 : 0x1p-46,
                   .scale = 1,   .widest = SCALED_ZERO,
                   .alike = true};
    add_error(&track, scaled_scale(map->bent, 1 / LIKELY_PART));
    Probe probe = follow(&track, control);
    probe.steps = track.cost;
    free(values);
    return probe;
}
