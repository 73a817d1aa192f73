#include "plan/probe_step.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "dynamics/graph_big.h"
#include "plan/formula.h"
#include "plan/formula_nodes.h"
#include "plan/precision.h"
#include "plan/probe.h"
#include "scene/view.h"

/* A node's value, and a bound on what rounding does to it. */
typedef struct Rounded {
    Complex value;
    double error;
    bool vast; /* it overflows the type, or comes from what does */
} Rounded;

/* What has derivatives: z, the variables and the tests. They are by z, c and the variables. */
enum {
    MOST_TESTS = 8,
    MOST_RESULTS = 1 + EXPR_MAX_VARIABLES + MOST_TESTS,
    BY_Z = 0,
    BY_C,
    BY_VARIABLE,
};

struct Stepper {
    const Plan *plan;
    Graph graph;
    int step, next; /* nodes: Newton's step, and the next z */
    int results[MOST_RESULTS], tests;
    /* Along 1 and I. The second is GRAPH_ZERO also where it follows from the first. */
    int slopes[BY_VARIABLE + EXPR_MAX_VARIABLES][2][MOST_RESULTS];
    Rounded *nodes;
    Complex z, c, mark;
    Complex variables[EXPR_MAX_VARIABLES], marks[EXPR_MAX_VARIABLES];
    double unit, tiny; /* the likely error of one rounding: unit * |value| + tiny */
    double largest;    /* that the type holds */
    int64_t steps;

    bool held;      /* an exp of this step is beyond where the back ends stop it */
    bool imitating; /* it is stopped there, less `slack`, and that counts as no error */
    double slack;

    bool fine; /* doubles cannot follow the orbit, and these do */
    BigGraph big;
    mpc_t big_mark;
};

/* The part of an argument with which the function grows exponentially. */
static double growing_part(ExprOp op, Complex a)
{
    if (op == EXPR_EXP || op == EXPR_SINH || op == EXPR_COSH || op == EXPR_TANH)
        return a.re;
    return op == EXPR_SIN || op == EXPR_COS || op == EXPR_TAN ? a.im : 0;
}

static double exp_limit(const Stepper *stepper)
{
    return formula_float_range(stepper->plan) ? EXP_LIMIT_F32 : EXP_LIMIT_F64;
}

/* expr_apply, with no infinity or NaN where the back ends have none. */
static Complex apply(const Stepper *stepper, const ExprNode *node, Complex a, Complex b)
{
    if (node->op == EXPR_MUL)
        return complex_mul(a, b);
    const double part = growing_part(node->op, a);
    const double limit = stepper->imitating ? exp_limit(stepper) : EXP_LIMIT_F64;
    if (fabs(part) > limit)
        *(node->op >= EXPR_SIN && node->op <= EXPR_TAN ? &a.im : &a.re) =
            copysign(limit - stepper->slack * log(fmin(fabs(part), DBL_MAX)), part);
    if (node->op == EXPR_DIV && rough_abs(b) < LEAST_DIVISOR_F64)
        b.re = LEAST_DIVISOR_F64;
    return expr_apply(node, a, b);
}

static double modulus(Complex a)
{
    const double norm = complex_norm(a);
    return norm > 1e-290 && norm < 1e290 ? sqrt(norm) : complex_abs(a);
}

/* The errors of the operands, carried through the operation; `*roundings` gets its own number. */
static double carried_error(const ExprNode *node, Complex value, Rounded a, Rounded b,
                            double *roundings)
{
    const Dual still = {b.value, {0, 0}};
    switch (node->op) {
    case EXPR_ADD:
    case EXPR_SUB:
        *roundings = 1;
        return a.error + b.error;
    case EXPR_NEG:
    case EXPR_CONJ:
    case EXPR_RE:
    case EXPR_IM:
    case EXPR_ABS:
        *roundings = node->op == EXPR_ABS ? 2 : 0;
        return a.error;
    case EXPR_FLOOR:
    case EXPR_WHEN:
        *roundings = 0;
        return node->op == EXPR_WHEN && b.value.re > 0 ? a.error : 0;
    case EXPR_MUL:
        *roundings = 2;
        return modulus(b.value) * a.error + modulus(a.value) * b.error + a.error * b.error;
    case EXPR_DIV:
        *roundings = 4;
        return (a.error + modulus(value) * b.error) / fmax(modulus(b.value), LEAST_DIVISOR_F64);
    case EXPR_POWI:
        *roundings = fabs(node->exponent - 1.0) + 1;
        return a.error > 0 ? abs(node->exponent) * modulus(value) *
                                 (a.error / fmax(modulus(a.value), a.error))
                           : 0;
    case EXPR_POW: {
        const double base = fmax(modulus(a.value), 1e-300), logarithm = fabs(log(base)) + 2;
        *roundings = 4 + 2 * logarithm * modulus(b.value);
        return modulus(value) * (modulus(b.value) * (a.error / base) + logarithm * b.error);
    }
    case EXPR_LOG:
        *roundings = 3 + 2 / fmax(modulus(value), 1e-300);
        return a.error / fmax(modulus(a.value), 1e-300);
    default:
        *roundings = 4;
        if (fabs(growing_part(node->op, a.value)) > 30)
            return node->op == EXPR_TAN || node->op == EXPR_TANH ? 0 : modulus(value) * a.error;
        return modulus(expr_chain(node, value, (Dual){a.value, {a.error, 0}}, still));
    }
}

/* Where the back ends' exp stops growing or shrinking. */
static double held_error(Stepper *stepper, const ExprNode *node, Complex a, Complex value)
{
    if (node->op == EXPR_TAN || node->op == EXPR_TANH)
        return 0;
    const double limit = exp_limit(stepper);
    const bool held = node->op == EXPR_POW
                          ? modulus(value) > exp(limit)
                          : !stepper->imitating && fabs(growing_part(node->op, a)) > limit;
    stepper->held |= held;
    return held ? fmax(modulus(value), exp(-limit)) : 0;
}

/* In the wide types, what is divided by an overflow is 0. */
static Rounded within_range(const Stepper *stepper, const ExprNode *node, Rounded own, Rounded a,
                            Rounded b)
{
    const double size = rough_abs(own.value);
    const bool inverse = node->op == EXPR_POWI && node->exponent < 0;
    const bool vanishes =
        inverse ? a.vast || size < 1 / stepper->largest : node->op == EXPR_DIV && b.vast && !a.vast;
    if (vanishes && !precision_is_plain(stepper->plan->precision))
        return (Rounded){own.value, size, false};
    if (node->op == EXPR_WHEN && !(b.value.re > 0))
        a.vast = false;
    own.vast = vanishes || a.vast || b.vast || !(size <= stepper->largest);
    return own;
}

static Complex input_value(const Stepper *stepper, const ExprNode *node)
{
    if (node->op == EXPR_VARIABLE)
        return stepper->variables[node->exponent];
    return node->op == EXPR_Z ? stepper->z : stepper->c;
}

/* The nodes that big_graph_evaluate would. True if the next z or a variable overflows. */
static bool evaluate(Stepper *stepper, int variable)
{
    /* Constants are worked out in doubles at least, and rounded once. */
    const double unit = variable ? stepper->unit : fmin(stepper->unit, DBL_EPSILON / 4);
    if (stepper->fine && variable)
        big_graph_evaluate(&stepper->big, variable);
    for (int k = 0; k < stepper->graph.count; k++) {
        const ExprNode *node = &stepper->graph.nodes[k];
        if ((node->uses & USES_Z ? USES_Z : node->uses) != variable)
            continue;
        const Rounded none = {{0, 0}, 0, false},
                      a = node->left < 0 ? none : stepper->nodes[node->left];
        const Rounded b = node->right < 0 ? none : stepper->nodes[node->right];
        const Complex value = stepper->fine     ? big_graph_value(&stepper->big, k)
                              : !variable       ? node->value
                              : node->left >= 0 ? apply(stepper, node, a.value, b.value)
                                                : input_value(stepper, node);
        stepper->nodes[k] = (Rounded){value, 0, false};
        if ((k > stepper->next && k > stepper->step) || node->op == EXPR_Z ||
            node->op == EXPR_VARIABLE || (node->whole && rough_abs(value) < 0x1p24))
            continue;
        double roundings = 1;
        const double error = node->left < 0 ? 0 : carried_error(node, value, a, b, &roundings);
        const double size = rough_abs(value);
        stepper->nodes[k].error = error + (unit * roundings + stepper->unit - unit) * size +
                                  stepper->tiny + held_error(stepper, node, a.value, value);
        stepper->nodes[k] = within_range(stepper, node, stepper->nodes[k], a, b);
    }
    bool overflows = false;
    for (int k = 0; variable == USES_Z && k <= stepper->graph.own; k++)
        overflows |= stepper->nodes[stepper->results[k]].vast;
    return overflows;
}

/* The logic of a condition is all in whole numbers, but for what its comparisons look at. */
static void find_tests(Stepper *stepper, const Expr *function)
{
    const ExprNode *nodes = function->nodes;
    bool logic[EXPR_MAX_NODES] = {0};
    logic[nodes[nodes[function->count - 1].left].right] = true;
    for (int k = function->count - 1; k >= 0 && stepper->tests < MOST_TESTS; k--) {
        if (!logic[k] || !nodes[k].uses || nodes[k].left < 0 || !nodes[k].whole)
            continue;
        logic[nodes[k].left] = true;
        if (nodes[k].op == EXPR_WHEN && !nodes[nodes[k].right].whole)
            stepper->results[1 + function->variables + stepper->tests++] = nodes[k].right;
        else if (nodes[k].right >= 0)
            logic[nodes[k].right] = true;
    }
}

/* Conditions are left out of expr_is_holomorphic, and so tests may have no complex derivative. */
static void find_slopes(Stepper *stepper, const Expr *function)
{
    const int count = 1 + function->variables + stepper->tests;
    for (int by = 0; by < BY_VARIABLE + function->variables; by++) {
        const ExprOp op = by == BY_Z ? EXPR_Z : by == BY_C ? EXPR_C : EXPR_VARIABLE;
        const bool needed =
            by == BY_C ? !stepper->plan->julia : by == BY_Z || by - BY_VARIABLE != function->phase;
        const bool analytic =
            !stepper->tests && expr_is_holomorphic(function, by == BY_C ? USES_C : USES_Z);
        for (int way = 0; way < 2; way++) {
            int *slopes = stepper->slopes[by][way];
            for (int k = 0; k < count; k++)
                slopes[k] = GRAPH_ZERO;
            if (needed && !(way && analytic))
                graph_derive_each(&stepper->graph, op, by - BY_VARIABLE, way, stepper->results,
                                  slopes, count);
        }
    }
}

static void build_graph(Stepper *stepper, const Expr *function)
{
    const Plan *plan = stepper->plan;
    Graph *graph = &stepper->graph;
    const int f = graph_init(graph, function);
    const NewtonNodes nodes =
        function == plan->function ? formula_nodes(graph, f, plan) : (NewtonNodes){f, f};
    stepper->step = nodes.step;
    stepper->next = nodes.next;
    stepper->results[0] = stepper->next;
    memcpy(stepper->results + 1, function->next, sizeof function->next);
    if (function->until)
        find_tests(stepper, function);
    find_slopes(stepper, function);
    stepper->nodes = allocate((size_t)graph->count, sizeof *stepper->nodes);
}

static void start_in_mpfr(Stepper *stepper, double x, double y)
{
    const Plan *plan = stepper->plan;
    BigGraph *big = &stepper->big;
    big_graph_init(big, &stepper->graph, plan->bits + 8);
    view_point(plan->julia ? big->z : big->c, &plan->scene, x, y);
    if (plan->julia)
        decimal_complex_to_mpc(big->c, &plan->scene.c);
    else
        decimal_complex_to_mpc(big->z, &plan->scene.start);
    if (!plan->julia && mpc_cmp_si(big->z, 0) == 0)
        mpc_set_d_d(big->z, plan->start.re, plan->start.im, MPC_RNDNN);
    mpc_init2(stepper->big_mark, plan->bits + 8);
}

Stepper *stepper_new(const Plan *plan, double x, double y)
{
    Stepper *stepper = allocate(1, sizeof *stepper);
    const Complex point = probe_point(plan, x, y);
    *stepper = (Stepper){.plan = plan,
                         .z = plan->julia ? point : plan->start,
                         .c = plan->julia ? plan->c : point,
                         .unit = ldexp(0.5, -plan->bits),
                         .tiny = formula_float_range(plan) ? 1e-37 : 1e-300,
                         .largest = formula_float_range(plan) ? 0x1p126 : DBL_MAX,
                         .fine = plan->bits > DBL_MANT_DIG};
    build_graph(stepper, plan->function->start ? plan->function->start : plan->function);
    if (stepper->fine)
        start_in_mpfr(stepper, x, y);
    evaluate(stepper, 0);
    evaluate(stepper, USES_C);
    stepper_mark(stepper);
    return stepper;
}

void stepper_leave_start(Stepper *stepper)
{
    Graph start = stepper->graph;
    free(stepper->nodes);
    build_graph(stepper, stepper->plan->function);
    if (stepper->fine) {
        BigGraph first = stepper->big;
        first.graph = &start;
        big_graph_init(&stepper->big, &stepper->graph, stepper->plan->bits + 8);
        big_graph_copy_state(&stepper->big, &first);
        big_graph_free(&first);
    }
    graph_free(&start);
    evaluate(stepper, 0);
    evaluate(stepper, USES_C);
    stepper_mark(stepper);
}

void stepper_free(Stepper *stepper)
{
    if (stepper->fine) {
        mpc_clear(stepper->big_mark);
        big_graph_free(&stepper->big);
    }
    graph_free(&stepper->graph);
    free(stepper->nodes);
    free(stepper);
}

void stepper_mark(Stepper *stepper)
{
    stepper->mark = stepper->z;
    memcpy(stepper->marks, stepper->variables, sizeof stepper->marks);
    if (stepper->fine)
        mpc_set(stepper->big_mark, stepper->big.z, MPC_RNDNN);
}

static Jacobian jacobian_of(const Stepper *stepper, int by, int result)
{
    const int along_1 = stepper->slopes[by][0][result], along_i = stepper->slopes[by][1][result];
    if (along_1 == GRAPH_ZERO)
        return (Jacobian){{0, 0}, {0, 0}};
    const Complex of_1 = stepper->nodes[along_1].value;
    return (Jacobian){of_1, along_i == GRAPH_ZERO ? (Complex){-of_1.im, of_1.re}
                                                  : stepper->nodes[along_i].value};
}

static Complex change_of(const Stepper *stepper, int result, Complex dz, Complex dc,
                         const Changes *changes)
{
    Complex sum = jacobian_apply(jacobian_of(stepper, BY_Z, result), dz);
    if (dc.re != 0 || dc.im != 0)
        sum = complex_add(sum, jacobian_apply(jacobian_of(stepper, BY_C, result), dc));
    for (int k = 0; k < stepper->graph.own; k++)
        sum = complex_add(
            sum, jacobian_apply(jacobian_of(stepper, BY_VARIABLE + k, result), changes->at[k]));
    return sum;
}

Complex stepper_carry(const Stepper *stepper, Complex dz, Complex dc, Changes *changes)
{
    const Complex of_z = change_of(stepper, 0, dz, dc, changes);
    Complex next[EXPR_MAX_VARIABLES];
    for (int k = 0; k < stepper->graph.own; k++)
        next[k] = change_of(stepper, 1 + k, dz, dc, changes);
    for (int k = 0; k < stepper->graph.own; k++)
        changes->at[k] = next[k];
    return of_z;
}

double stepper_variable_error(const Stepper *stepper, int variable)
{
    return stepper->nodes[stepper->results[1 + variable]].error;
}

Complex stepper_variable(const Stepper *stepper, int variable)
{
    return stepper->nodes[stepper->results[1 + variable]].value;
}

int stepper_test_count(const Stepper *stepper)
{
    return stepper->tests;
}

double stepper_test_gap(const Stepper *stepper, int test, double *error)
{
    const Rounded gap = stepper->nodes[stepper->results[1 + stepper->graph.own + test]];
    *error = gap.error;
    return gap.value.re;
}

double stepper_test_change(const Stepper *stepper, int test, Complex dz, Complex dc,
                           const Changes *changes)
{
    return change_of(stepper, 1 + stepper->graph.own + test, dz, dc, changes).re;
}

/* Where doubles overflow, MPFR's range shows whether the step's result does too. */
static bool evaluate_again(Stepper *stepper)
{
    BigGraph *big = &stepper->big;
    big_graph_init(big, &stepper->graph, DBL_MANT_DIG);
    mpc_set_d_d(big->z, stepper->z.re, stepper->z.im, MPC_RNDNN);
    mpc_set_d_d(big->c, stepper->c.re, stepper->c.im, MPC_RNDNN);
    for (int k = 0; k < stepper->graph.own; k++)
        mpc_set_d_d(big->variables[k], stepper->variables[k].re, stepper->variables[k].im,
                    MPC_RNDNN);
    big_graph_evaluate(big, USES_C);
    stepper->fine = true;
    const bool overflows = evaluate(stepper, USES_Z);
    stepper->fine = false;
    big_graph_free(big);
    return overflows;
}

static bool imitate(Stepper *stepper, double slack)
{
    const bool fine = stepper->fine;
    stepper->fine = false;
    stepper->imitating = true;
    stepper->slack = slack;
    const bool overflows = evaluate(stepper, USES_Z);
    stepper->fine = fine;
    stepper->imitating = false;
    stepper->slack = 0;
    return overflows;
}

/*
 * An exp that is stopped does no harm where it cancels, as in Newton's step for z exp(z). That
 * shows when the step stays the same with the stop moved, by another amount for each argument.
 */
static bool evaluate_held(Stepper *stepper)
{
    imitate(stepper, 0x1p-5);
    const Complex moved = stepper->nodes[stepper->step].value;
    const bool overflows = imitate(stepper, 0);
    const Complex value = stepper->nodes[stepper->step].value;
    const bool cancels = rough_abs(complex_sub(moved, value)) < 0x1p-44 * rough_abs(value);
    return cancels && !overflows ? false : evaluate(stepper, USES_Z);
}

Step stepper_step(Stepper *stepper)
{
    stepper->held = false;
    bool overflows = evaluate(stepper, USES_Z);
    if (stepper->held)
        overflows = evaluate_held(stepper);
    if (!stepper->fine && !isfinite(rough_abs(stepper->nodes[stepper->next].value)))
        overflows &= evaluate_again(stepper);
    const Rounded next = stepper->nodes[stepper->next], newton = stepper->nodes[stepper->step];
    Complex gap = complex_sub(next.value, stepper->mark);
    stepper->z = next.value;
    stepper->steps++;
    if (stepper->fine) {
        BigGraph *big = &stepper->big;
        big_graph_advance(big, stepper->next);
        mpc_sub(big->spare, big->z, stepper->big_mark, MPC_RNDNN);
        gap = scaled_to_complex(big_to_scaled(big->spare));
    }
    double from_mark = rough_abs(gap);
    for (int k = 0; k < stepper->graph.own; k++) {
        stepper->variables[k] = stepper->nodes[stepper->results[1 + k]].value;
        from_mark =
            fmax(from_mark, rough_abs(complex_sub(stepper->variables[k], stepper->marks[k])));
    }
    return (Step){next.value,   jacobian_of(stepper, BY_Z, 0),
                  next.error,   modulus(newton.value),
                  newton.error, from_mark,
                  overflows};
}

int64_t stepper_cost(const Stepper *stepper)
{
    return (stepper->steps + 3) * stepper->graph.count * (stepper->fine ? 100 : 4);
}
