/* Newton's method in the two real unknowns, with slopes from differences, so that any map will do.
 */
#include "support/repelling.h"

#include "deep/linear.h"
#include "dynamics/graph_big.h"
#include "scene/view.h"

enum { ROUGH_BITS = 128, MOST_STEPS = 24 };

typedef struct Solver {
    const Scene *scene;
    const Landing *landing;
    Expr *functions[LANDING_TURNS];
    Graph graphs[LANDING_TURNS];
    int next[LANDING_TURNS];
    BigGraph bigs[LANDING_TURNS];
    mpc_t z, c, mark;
    long bits;
    bool strayed; /* some orbit went far out */
} Solver;

static void take_steps(Solver *solver, int steps)
{
    for (int n = 0; n < steps && !solver->strayed; n++) {
        const int turn = n % solver->landing->turn_count;
        BigGraph *big = &solver->bigs[turn];
        mpc_set(big->z, solver->z, MPC_RNDNN);
        mpc_set(big->c, solver->c, MPC_RNDNN);
        big_graph_evaluate(big, USES_C);
        big_graph_evaluate(big, USES_Z);
        mpc_set(solver->z, big->values[solver->next[turn]], MPC_RNDNN);
        /* Newton's map is repelled by a pole of f too, but is not defined there. */
        solver->strayed =
            big_to_scaled(solver->z).exponent > 2 ||
            big_to_scaled(big->values[solver->functions[turn]->count - 1]).exponent > 8;
    }
}

static void add_scaled(mpc_ptr z, Scaled more)
{
    mpc_t term;
    mpc_init2(term, 64);
    mpc_set_d_d(term, more.re, more.im, MPC_RNDNN);
    mpc_mul_2si(term, term, more.exponent, MPC_RNDNN);
    mpc_add(z, z, term, MPC_RNDNN);
    mpc_clear(term);
}

/* z_(delay + period) - z_delay in solver->z, with the point moved by `early`, z_delay by `late`. */
static void miss(Solver *solver, mpc_srcptr point, Scaled early, Scaled late)
{
    const Landing *landing = solver->landing;
    mpc_ptr sample = landing->julia ? solver->z : solver->c;
    decimal_complex_to_mpc(solver->z, &solver->scene->start);
    decimal_complex_to_mpc(solver->c, &solver->scene->c);
    mpc_set(sample, point, MPC_RNDNN);
    add_scaled(sample, early);
    take_steps(solver, landing->delay);
    mpc_set(solver->mark, solver->z, MPC_RNDNN);
    add_scaled(solver->z, late);
    take_steps(solver, landing->period);
    mpc_sub(solver->z, solver->z, solver->mark, MPC_RNDNN);
}

/* The slopes of the miss by the point, or with `late` the cycle's multiplier. Sets `value`. */
static Linear slopes(Solver *solver, mpc_srcptr point, bool late, Scaled *value)
{
    const Scaled length = {1, 0, (int32_t)(-solver->bits / 2)};
    Scaled columns[2];
    mpc_t here;
    mpc_init2(here, solver->bits);
    miss(solver, point, SCALED_ZERO, SCALED_ZERO);
    mpc_set(here, solver->z, MPC_RNDNN);
    *value = big_to_scaled(here);
    for (int k = 0; k < 2; k++) {
        const Scaled move = k ? scaled_turned(length) : length;
        miss(solver, point, late ? SCALED_ZERO : move, late ? move : SCALED_ZERO);
        mpc_sub(solver->z, solver->z, here, MPC_RNDNN);
        columns[k] = scaled_div(big_to_scaled(solver->z), length);
    }
    mpc_clear(here);
    return (Linear){columns[0], columns[1]};
}

/* The factor by which a period stretches the view, or 0 if the point is no good. */
static double converge(Solver *solver, mpc_ptr point)
{
    Scaled value;
    for (int k = 0; k < MOST_STEPS + solver->bits / 32 && !solver->strayed; k++) {
        const Linear slope = slopes(solver, point, false, &value);
        if (linear_least(slope).exponent < -6 || linear_most(slope).exponent > 16)
            return 0;
        if (value.exponent < 24 - solver->bits) {
            const Linear cycle = slopes(solver, point, true, &value);
            const double half =
                scaled_to_complex(cycle.x).re / 2 + scaled_to_complex(cycle.y).im / 2;
            const double area = scaled_to_complex(linear_determinant(cycle)).re;
            return half * half < area ? sqrt(area) : fabs(half) + sqrt(half * half - area);
        }
        add_scaled(point, scaled_scale(linear_solve(slope, value), -1));
    }
    return 0;
}

static double solve(Solver *solver, mpc_ptr point, long bits)
{
    solver->bits = bits;
    mpc_init2(solver->z, bits);
    mpc_init2(solver->c, bits);
    mpc_init2(solver->mark, bits);
    for (int k = 0; k < solver->landing->turn_count; k++)
        big_graph_init(&solver->bigs[k], &solver->graphs[k], bits);
    const double stretch = converge(solver, point);
    for (int k = 0; k < solver->landing->turn_count; k++)
        big_graph_free(&solver->bigs[k]);
    mpc_clear(solver->z);
    mpc_clear(solver->c);
    mpc_clear(solver->mark);
    return solver->strayed || stretch < 1.5 ? 0 : stretch;
}

double land_on_cycle(Scene *scene, const Landing *landing)
{
    Error error;
    Solver solver = {scene, .landing = landing};
    for (int k = 0; k < landing->turn_count; k++) {
        assert_ok(solver.functions[k] = expr_parse(landing->turns[k], &error), &error);
        solver.next[k] = graph_init(&solver.graphs[k], solver.functions[k]);
    }
    if (landing->newton)
        solver.next[0] =
            graph_newton(solver.graphs, solver.next[0],
                         expr_is_holomorphic(solver.functions[0], USES_Z), &scene->omega)
                .next;
    const long bits = view_bits(scene) + 32;
    mpc_t point;
    mpc_init2(point, bits);
    mpc_set_d_d(point, landing->guess.re, landing->guess.im, MPC_RNDNN);
    const double stretch = solve(&solver, point, ROUGH_BITS) > 0 ? solve(&solver, point, bits) : 0;
    const size_t digits = (size_t)bits * 3 / 10 - 20;
    decimal_from_mpfr(&scene->center.re, mpc_realref(point), digits);
    decimal_from_mpfr(&scene->center.im, mpc_imagref(point), digits);
    mpc_clear(point);
    for (int k = 0; k < landing->turn_count; k++) {
        graph_free(&solver.graphs[k]);
        expr_free(solver.functions[k]);
    }
    return stretch > 0 ? -view_log2_pixel(scene) / log2(stretch) * landing->period : 0;
}
