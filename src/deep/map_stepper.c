#include "deep/map_stepper.h"

#include <stdlib.h>

#include "base/memory.h"

enum {
    ROUGH_BITS = 128,
    MOST_LOST = 60,
    WORTH_BITS = 320, /* shorter numbers take about as long as copying them does */
};

/* A product with 2 or i is quick if the factor has no more digits than it needs. */
static void shorten(mpfr_ptr x)
{
    if (mpfr_regular_p(x))
        mpfr_prec_round(x, mpfr_min_prec(x), MPFR_RNDN);
}

void map_stepper_init(MapStepper *stepper, const MapForm *form, mpc_srcptr c)
{
    *stepper = (MapStepper){form, .helpers = &stepper->fine, .bits = mpc_get_prec(c),
                            .lost = allocate((size_t)form->graph.count, sizeof(long))};
    big_graph_init(&stepper->fine, &form->graph, stepper->bits);
    big_graph_init(&stepper->rough, &form->graph, ROUGH_BITS);
    mpc_set(stepper->fine.c, c, MPC_RNDNN);
    big_graph_evaluate(&stepper->fine, USES_C);
    for (int k = 0; k < form->graph.count; k++) {
        mpc_ptr value = stepper->fine.values[k];
        if (form->graph.nodes[k].uses & USES_Z)
            continue;
        mpc_set(stepper->rough.values[k], value, MPC_RNDNN);
        shorten(mpc_realref(value));
        shorten(mpc_imagref(value));
    }
}

void map_stepper_free(MapStepper *stepper)
{
    big_graph_free(&stepper->fine);
    big_graph_free(&stepper->rough);
    free(stepper->lost);
}

static long exponent_of_big(mpc_srcptr z)
{
    const long re = mpfr_regular_p(mpc_realref(z)) ? mpfr_get_exp(mpc_realref(z)) : SCALED_LEAST;
    const long im = mpfr_regular_p(mpc_imagref(z)) ? mpfr_get_exp(mpc_imagref(z)) : SCALED_LEAST;
    return re > im ? re : im;
}

static long larger(long a, long b)
{
    return a > b ? a : b;
}

static long bits_lost(const MapStepper *stepper, int k)
{
    const ExprNode *node = &stepper->form->graph.nodes[k];
    const int left = node->left, right = node->right < 0 ? left : node->right;
    const long operand = larger(exponent_of_big(stepper->rough.values[left]),
                                exponent_of_big(stepper->rough.values[right]));
    const long own = exponent_of_big(stepper->rough.values[k]);
    const long earlier = larger(stepper->lost[left], stepper->lost[right]);
    switch (node->op) {
    case EXPR_MUL:
    case EXPR_DIV:
    case EXPR_POWI:
    case EXPR_NEG:
    case EXPR_CONJ:
    case EXPR_ABS:
        return earlier;
    case EXPR_RE:
    case EXPR_IM:
        return earlier + (own == SCALED_LEAST ? 0 : operand - own);
    case EXPR_ADD:
    case EXPR_SUB:
        return earlier + larger(0, operand - own);
    default:
        return earlier + larger(0, operand) + larger(0, operand - own);
    }
}

static bool evaluate_roughly(MapStepper *stepper)
{
    const MapForm *form = stepper->form;
    const ExprNode *nodes = form->graph.nodes;
    for (int k = 0; k < form->step_count; k++)
        if (nodes[k].uses & USES_Z)
            mpc_set(stepper->rough.values[k], stepper->fine.values[k], MPC_RNDNN);
    big_graph_evaluate_part(&stepper->rough, USES_Z, form->step_count, form->graph.count);
    for (int k = form->step_count; k < form->graph.count; k++)
        if (nodes[k].uses & USES_Z && (stepper->lost[k] = bits_lost(stepper, k)) > MOST_LOST)
            return false;
    return true;
}

void map_stepper_evaluate(MapStepper *stepper, mpc_srcptr z, long bits)
{
    const MapForm *form = stepper->form;
    BigGraph *fine = &stepper->fine;
    if (bits != stepper->bits)
        big_graph_set_bits(fine, stepper->bits = bits);
    mpc_set(fine->z, z, MPC_RNDNN);
    big_graph_evaluate_part(fine, USES_Z, 0, form->step_count);
    stepper->helpers = bits > WORTH_BITS && evaluate_roughly(stepper) ? &stepper->rough : fine;
    if (stepper->helpers == fine)
        big_graph_evaluate_part(fine, USES_Z, form->step_count, form->graph.count);
}

mpc_srcptr map_stepper_next(const MapStepper *stepper)
{
    return stepper->fine.values[stepper->form->next];
}

Scaled map_stepper_value(const MapStepper *stepper, int node)
{
    return node < 0 ? SCALED_ZERO : big_to_scaled(stepper->helpers->values[node]);
}

Linear map_stepper_slopes(const MapStepper *stepper, SlopeNodes nodes)
{
    const Scaled x = map_stepper_value(stepper, nodes.x);
    return nodes.y < 0 ? linear_of(x) : (Linear){x, map_stepper_value(stepper, nodes.y)};
}

void map_stepper_read_known(const MapStepper *stepper, const MapProgram *program, Scaled *known)
{
    for (const MapOrder *at = program->orders; at < program->orders + program->length; at++)
        if (at->op == MAP_KNOWN)
            known[at->slot] = map_stepper_value(stepper, at->node);
}
