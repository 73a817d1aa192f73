/*
 * What a type loses on any function. The orbit is followed in doubles, or in MPFR where the type is
 * finer. Beside it run the derivative by the pixel, and a bound on the error that each step's
 * roundings are added to. Both are vectors that the step's Jacobian carries along, since a map
 * that is not analytic stretches some directions and squeezes others.
 */
#include <float.h>

#include "plan/formula.h"
#include "plan/precision.h"
#include "plan/probe.h"
#include "plan/probe_step.h"
#include "plan/standard.h"

/* Of a bound that adds up the largest error of every operation, so much is likely. */
#define LIKELY_PART 0.25

/* An error this large, as a part of the orbit's scale, is no longer a small move. */
#define SWAMPED 0.25

#define SHORT_MOVE 0.1

/* Final points, and those of a pair, count as the same within this. */
#define END_TOLERANCE 0.01

/* z_n, and how it depends on the pixel and on rounding. */
typedef struct Track {
    Complex z;
    Complex across, down; /* dz by a pixel's width and height */
    Complex error;
    double scale; /* |z|, or more where the orbit merely passes 0 */
} Track;

/* The same of the lasting variables. `gain` is as in `follow`. */
typedef struct Memory {
    Changes across, down, error, gain;
    Complex inherited; /* the error of z without that of the last step */
} Memory;

static double rate_of(const Track *track)
{
    return fmax(fmax(rough_abs(track->across), rough_abs(track->down)), 1e-305);
}

/* For an orbit whose count changes by one as its point moves by `room`. */
static Probe weigh(const Track *track, double room)
{
    const double error = LIKELY_PART * rough_abs(track->error);
    const double rate = fmax(rate_of(track), 1e-100 * error); /* so that the move is finite */
    return (Probe){error / rate, rate / room, 0};
}

/* Adds an error in the direction that makes it count most. */
static Complex add_error(Complex error, double more)
{
    const double size = rough_abs(error);
    return size > 1e-17 * more ? complex_scale(error, 1 + more / size)
                               : (Complex){0.6 * more, 0.4 * more};
}

static Track carried(const Plan *plan, const Stepper *stepper, const Track *track, const Step *step,
                     Memory *memory)
{
    const Complex none = {0, 0}, right = plan->julia ? none : plan->grid.right;
    memory->inherited = stepper_carry(stepper, track->error, none, &memory->error);
    for (int k = 0; k < plan->function->variables; k++)
        memory->error.at[k] = add_error(memory->error.at[k], stepper_variable_error(stepper, k));
    return (Track){
        step->z, stepper_carry(stepper, track->across, right, &memory->across),
        stepper_carry(stepper, track->down, plan->julia ? none : plan->grid.down, &memory->down),
        add_error(memory->inherited, step->error), fmax(rough_abs(step->z), fmin(1, track->scale))};
}

/* Where z does not depend on the pixel, the orbit is in the variable that does so most. */
static Track leading(const Plan *plan, const Stepper *stepper, const Track *track,
                     const Memory *memory)
{
    Track lead = *track;
    if (rough_abs(track->across) + rough_abs(track->down) > 0)
        return lead;
    for (int k = 0; k < plan->function->variables - plan->function->unwatched; k++) {
        const Complex value = stepper_variable(stepper, k);
        const Track own = {value, memory->across.at[k], memory->down.at[k], memory->error.at[k],
                           fmax(rough_abs(value), 1)};
        lead = rate_of(&own) >= rate_of(&lead) ? own : lead;
    }
    return lead;
}

/* Of the comparisons of `until` in the last step, that which rounding is nearest to turning. */
static Probe weigh_tests(const Plan *plan, const Stepper *stepper, const Track *before,
                         const Memory *memory)
{
    const Complex none = {0, 0};
    Probe worst = {0};
    for (int k = 0; k < stepper_test_count(stepper); k++) {
        const double across = stepper_test_change(
            stepper, k, before->across, plan->julia ? none : plan->grid.right, &memory->across);
        const double down = stepper_test_change(
            stepper, k, before->down, plan->julia ? none : plan->grid.down, &memory->down);
        double error;
        const double gap = fabs(stepper_test_gap(stepper, k, &error));
        error += fabs(stepper_test_change(stepper, k, before->error, none, &memory->error));
        const double rate = fmax(fabs(across), fabs(down));
        const Probe probe = {LIKELY_PART * error / fmax(rate, 1e-100 * error),
                             rate / fmax(gap, error), 0};
        if (rate > 0 && probe.move * probe.slope > worst.move * worst.slope)
            worst = probe;
    }
    return worst;
}

/* Sets the gain of every variable, and returns that of z: each is a move of rough length 1. */
static Complex fresh_gain(Memory *memory)
{
    const Complex unit = {0.6, 0.4};
    for (int k = 0; k < EXPR_MAX_VARIABLES; k++)
        memory->gain.at[k] = unit;
    return unit;
}

static double largest_gain(const Plan *plan, Complex gain, const Memory *memory)
{
    double largest = rough_abs(gain);
    for (int k = 0; k < plan->function->variables; k++)
        largest = fmax(largest, rough_abs(memory->gain.at[k]));
    return largest;
}

/* Overflow is harmless only in an escape; in floats, one so steep that its fraction is clamped. */
static bool is_out_of_range(const Plan *plan, const Track *track, const Step *step)
{
    const FormulaTables *tables = formula_tables(plan);
    const double size = rough_abs(step->z);
    if (!formula_float_range(plan))
        return step->overflows && size < fmin(plan->bailout, tables->far);
    const bool vast = size > 0x1p63;
    if (tables->orbit == ORBIT_SPHERE)
        return step->overflows || !(size < tables->far);
    if (tables->orbit == ORBIT_NEWTON)
        return step->overflows && size < plan->bailout;
    if (plan->detail == DETAIL_DISTANCE)
        return step->overflows || vast || rate_of(track) > 0x1p120;
    const bool smooth = (!tables->keeps_end || plan->basins.arrives) && tables->high_level > 7;
    return vast ? smooth : step->overflows;
}

/* The last step's own error is left out where it leaps far past the bailout, as exp does. */
static Probe weigh_escape(const Plan *plan, const Track *before, Complex inherited, Track after)
{
    const double low = fmax(rough_abs(before->z), 1e-300), high = rough_abs(after.z);
    if (!isfinite(high + rate_of(&after) + rough_abs(after.error)))
        return weigh(before, before->scale);
    if (high > 0x1p20 * plan->bailout && rough_abs(before->error) > 0)
        after.error = inherited;
    return weigh(&after, high * fmax(log(high / fmax(low, plan->bailout / high)), 0x1p-10));
}

/* Wide types compare only leading parts with the bailout and the tolerance, and so may err by this.
 */
static double doubt_of_leads(const Plan *plan)
{
    if (precision_is_plain(plan->precision))
        return 0;
    return plan->precision == PRECISION_WIDE ? DBL_EPSILON : FLT_EPSILON;
}

/*
 * Newton's step from `before` was longer than the tolerance, and the next is not. The test for
 * that is itself rounded.
 */
static Probe weigh_arrival(const Plan *plan, Track before, const Step *longer, const Step *shorter)
{
    const FormulaTables *tables = formula_tables(plan);
    const double tolerance = sqrt(tables->arrival);
    const double lead = doubt_of_leads(plan);
    const bool on_edge = fmin(fabs(longer->length / tolerance - 1),
                              fabs(shorter->length / tolerance - 1)) < 8 * lead;
    const double doubt = fmax(longer->length_error, shorter->length_error) / tolerance +
                         (on_edge ? 8 * lead : 0) +
                         tables->noise * (complex_norm(before.z) / tables->arrival + 1);
    before.error = add_error(before.error, doubt * longer->length);
    const double gap = log(longer->length / fmax(shorter->length, 1e-300));
    return weigh(&before, longer->length * fmin(fmax(gap, 0x1p-10), 8));
}

/*
 * How the length by which a map's arrival is told depends on the pixel and on rounding, in the step
 * between two tracks. An attractor that moves with c carries z along, and leaves its steps alone.
 */
static Track settling(const Plan *plan, Track from, const Track *to)
{
    for (const Sink *sink = plan->basins.sinks; sink < plan->basins.sinks + plan->basins.count;
         sink++)
        if (sink->weight > 0 && complex_abs(complex_sub(from.z, sink->point)) < sink->reach)
            return (Track){from.z, complex_scale(from.across, 1 / sink->weight),
                           complex_scale(from.down, 1 / sink->weight),
                           complex_scale(from.error, 1 / sink->weight), from.scale};
    return (Track){from.z, complex_sub(to->across, from.across), complex_sub(to->down, from.down),
                   complex_sub(to->error, from.error), from.scale};
}

/* Newton's orbit is lost once it overflows, which is right unless it would still arrive. */
static Probe follow_lost(const Plan *plan, Stepper *stepper, int32_t n, const Control *control)
{
    const FormulaTables *tables = formula_tables(plan);
    for (; n < tables->steps && !control_cancelled(control); n++) {
        const Step step = stepper_step(stepper);
        if (!(complex_norm(step.z) <= plan->escape))
            break;
        const bool arrives = !step.overflows && step.length * step.length <= tables->arrival;
        if (arrives || stepper_cost(stepper) > LONGEST_PROBE * 8)
            return (Probe){.move = INFINITY};
    }
    return (Probe){0};
}

/* A map's step is short by a repelling fixed point too, but there the next is longer. */
static bool has_arrived(const Plan *plan, Complex from, const Step *step)
{
    const FormulaTables *tables = formula_tables(plan);
    const double tolerance = sqrt(tables->arrival);
    if (!orbit_arrives(tables->orbit) || step->length > tolerance || step->overflows)
        return false;
    const Complex move = complex_sub(step->z, from);
    const Complex way = rough_abs(move) > 1e-100 ? move : (Complex){1, 0};
    return !plan->basins.arrives || plan->function->variables > 0 ||
           complex_abs(move) > 2 * step->length + 1e-15 ||
           complex_norm(jacobian_apply(step->by_z, way)) <= complex_norm(way);
}

static Probe follow(const Plan *plan, Stepper *stepper, Track track, Memory *memory,
                    const Control *control)
{
    const FormulaTables *tables = formula_tables(plan);
    const double closeness = ldexp(1, 7 - plan->bits);
    const double lost = plan->precision == PRECISION_F32 ? 0x1p26 : SWAMPED; /* for the probe */
    Complex gain = fresh_gain(memory);                                       /* dz / dmark */
    Probe tested = {0};                   /* by the step before */
    Track before = track, widest = track; /* where its neighbors were furthest away */
    const double doubt = orbit_escapes(tables->orbit) ? doubt_of_leads(plan) : 0;
    Step last = {0};
    for (int32_t n = 0; n < tables->steps && !control_cancelled(control); n++) {
        const Step step = stepper_step(stepper);
        if (has_arrived(plan, track.z, &step)) {
            before = plan->basins.arrives ? settling(plan, before, &track) : before;
            return n ? weigh_arrival(plan, before, &last, &step) : (Probe){0};
        }
        before = track;
        last = step;
        const Probe tests = weigh_tests(plan, stepper, &before, memory);
        track = carried(plan, stepper, &before, &step, memory);
        if (is_out_of_range(plan, &track, &step))
            return tables->orbit == ORBIT_NEWTON ? follow_lost(plan, stepper, n + 1, control)
                                                 : (Probe){.move = INFINITY};
        if (plan->function->until && step.z.re == (double)EXPR_ENDED) {
            const Probe nearer =
                tests.move * tests.slope > tested.move * tested.slope ? tests : tested;
            return nearer.slope > 0 ? nearer : weigh(&widest, INFINITY);
        }
        tested = tests;
        if (fabs(complex_norm(track.z) / plan->escape - 1) < 2 * doubt) {
            track.error = (Complex){doubt * plan->bailout / LIKELY_PART, 0};
            return weigh(&track, doubt * plan->bailout);
        }
        if (tables->orbit == ORBIT_SPHERE && !(rough_abs(track.z) < tables->far))
            return weigh(&widest, INFINITY);
        if (tables->orbit != ORBIT_SPHERE && !(complex_norm(track.z) <= plan->escape))
            return weigh_escape(plan, &before, memory->inherited, track);

        const Track lead = leading(plan, stepper, &track, memory);
        const double error = LIKELY_PART * rough_abs(lead.error), rate = rate_of(&lead);
        if (!isfinite(error + rate))
            return weigh(&before, before.scale);
        /* After a short move the orbit is still a neighbor's, and tells the slope hereabouts. */
        if (error > lost * lead.scale && error > SHORT_MOVE * rate)
            return weigh(&lead, error);
        if (rate * STABLE_WITHIN > 4 * lead.scale)
            return weigh(&lead, lead.scale);

        if (rate > rate_of(&widest))
            widest = lead;

        /* An orbit that creeps towards a parabolic point moves by about 1/n, and is not taken. */
        gain = stepper_carry(stepper, gain, (Complex){0, 0}, &memory->gain);
        const double slack = 1 - largest_gain(plan, gain, memory);
        if (slack > 0 &&
            step.from_mark <= fmin(closeness, 0x1p-20 / (n + 1.0)) * slack * slack * track.scale)
            return weigh(&widest, INFINITY);
        if (stepper_cost(stepper) > LONGEST_PROBE * 8 && n > 0x1000)
            return probe_cut_short(weigh(&track, track.scale), plan, n);
        if ((n & (n + 1)) == 0) {
            stepper_mark(stepper);
            gain = fresh_gain(memory);
        }
    }
    const bool shows_end = tables->keeps_end && !orbit_arrives(tables->orbit);
    if (shows_end && 16 * rate_of(&track) > rate_of(&widest))
        widest = track;
    const double room = shows_end ? END_TOLERANCE * (1 + rough_abs(track.z)) : track.scale;
    return (Probe){weigh(&widest, room).move, rate_of(&track) / room, 0};
}

static Probe follow_from_start(const Plan *plan, Stepper *stepper, Complex z,
                               const Control *control)
{
    const Complex none = {0, 0};
    Track track = {z, plan->julia ? plan->grid.right : none, plan->julia ? plan->grid.down : none,
                   add_error(none, ldexp(rough_abs(z), -plan->bits)), rough_abs(z)};
    Memory memory = {0};
    if (plan->function->start) {
        const Step step = stepper_step(stepper);
        track = carried(plan, stepper, &track, &step, &memory);
        stepper_leave_start(stepper);
        if (step.overflows && complex_norm(step.z) <= plan->escape)
            return (Probe){.move = INFINITY};
    }
    if (orbit_escapes(formula_tables(plan)->orbit) && !(complex_norm(track.z) <= plan->escape))
        return (Probe){0};
    return follow(plan, stepper, track, &memory, control);
}

Probe probe_formula(const Plan *plan, double x, double y, const Control *control)
{
    Stepper *stepper = stepper_new(plan, x, y);
    const Complex z = plan->julia ? probe_point(plan, x, y) : plan->start;
    Probe probe = follow_from_start(plan, stepper, z, control);
    probe.steps = stepper_cost(stepper);
    stepper_free(stepper);
    return probe;
}
