/*
 * Each node, whose value on the reference orbit is A, gets its difference a, and the remainder r
 * that is left of a without its term in dz. The next difference is J dz + r, where the Jacobian J
 * comes from MPFR: near a critical point the nodes' linear terms cancel, and doubles would lose it.
 */
#include "deep/map_derive.h"

#include <stdlib.h>

#include "base/memory.h"
#include "deep/map_graph.h"

typedef struct Deriver {
    MapGraph *map;
    MapProgram *program;
} Deriver;

/* Orders of the program. */
typedef struct Change {
    int whole, remainder;
} Change;

static int add(Deriver d, int a, int b)
{
    return map_binary(d.program, MAP_ADD, a, b);
}

static int sub(Deriver d, int a, int b)
{
    return map_binary(d.program, MAP_SUB, a, b);
}

static int mul(Deriver d, int a, int b)
{
    return map_binary(d.program, MAP_MUL, a, b);
}

/* An order times the reference's value of a node. */
static int times(Deriver d, int node, int a)
{
    return mul(d, map_known(d.program, node), a);
}

static int plus(Deriver d, int node, int a)
{
    return add(d, map_known(d.program, node), a);
}

static int inverse(Deriver d, int node)
{
    return map_graph_node(d.map, EXPR_DIV, map_graph_number(d.map, 1, 0), node);
}

static MapOp operation_of(ExprOp op)
{
    static const MapOp operations[] = {
        [EXPR_ADD] = MAP_ADD,   [EXPR_SUB] = MAP_SUB,   [EXPR_MUL] = MAP_MUL,
        [EXPR_DIV] = MAP_DIV,   [EXPR_NEG] = MAP_NEG,   [EXPR_EXP] = MAP_EXP,
        [EXPR_SINH] = MAP_SINH, [EXPR_COSH] = MAP_COSH, [EXPR_CONJ] = MAP_CONJ,
        [EXPR_RE] = MAP_RE,     [EXPR_IM] = MAP_IM,     [EXPR_ABS] = MAP_KINK};
    return operations[op];
}

static Change product(Deriver d, const ExprNode *node, Change a, Change b)
{
    const int cross = mul(d, a.whole, b.whole);
    if (node->left == node->right) {
        const int twice = map_graph_node(d.map, EXPR_ADD, node->left, node->left);
        return (Change){mul(d, plus(d, twice, a.whole), a.whole),
                        add(d, times(d, twice, a.remainder), cross)};
    }
    return (Change){
        add(d, mul(d, plus(d, node->left, a.whole), b.whole), times(d, node->right, a.whole)),
        add(d, times(d, node->left, b.remainder),
            add(d, times(d, node->right, a.remainder), cross))};
}

/* With Q = A / B: q = (a - Q b) / (B + b), and so B q = a - Q b - q b. */
static Change quotient(Deriver d, int self, int divisor, Change a, Change b)
{
    const int factor = inverse(d, divisor);
    if (b.whole == MAP_ZERO)
        return (Change){times(d, factor, a.whole), times(d, factor, a.remainder)};
    const int minus = map_graph_node(d.map, EXPR_NEG, self, -1);
    const int q = map_binary(d.program, MAP_DIV, add(d, times(d, minus, b.whole), a.whole),
                             plus(d, divisor, b.whole));
    const int kept = add(d, times(d, minus, b.remainder), a.remainder);
    return (Change){q, times(d, factor, sub(d, kept, mul(d, q, b.whole)))};
}

/* Where f'' = f, f(A + a) = f(A) cosh a + f'(A) sinh a. */
static Change growth(Deriver d, int self, int slope, Change a)
{
    const int even = times(d, self, map_unary(d.program, MAP_EVEN, a.whole));
    const int odd = map_unary(d.program, MAP_ODD, a.whole);
    return (Change){add(d, times(d, slope, add(d, a.whole, odd)), even),
                    add(d, times(d, slope, add(d, a.remainder, odd)), even)};
}

/* As in the Jacobian, the sign of 0 is 0. */
static Change fold(Deriver d, int self, int operand, Change a)
{
    const int sign = map_known_real(d.program, map_graph_node(d.map, EXPR_DIV, operand, self));
    const int kink = map_binary(d.program, MAP_KINK, map_known(d.program, operand), a.whole);
    return (Change){add(d, mul(d, sign, a.whole), kink), add(d, mul(d, sign, a.remainder), kink)};
}

static Change change_of(Deriver d, int self, const Change *changes)
{
    const ExprNode node = d.map->graph.nodes[self];
    if (!(node.uses & d.map->varies))
        return (Change){MAP_ZERO, MAP_ZERO};
    if (node.left < 0)
        return node.op == EXPR_Z ? (Change){MAP_Z, MAP_ZERO} : (Change){MAP_C, MAP_C};
    const Change a = changes[node.left], b = changes[node.right < 0 ? node.left : node.right];
    const MapOp op = operation_of(node.op);
    switch (op) {
    case MAP_ADD:
    case MAP_SUB:
        return (Change){map_binary(d.program, op, a.whole, b.whole),
                        map_binary(d.program, op, a.remainder, b.remainder)};
    case MAP_MUL:
        return product(d, &node, a, b);
    case MAP_DIV:
        return quotient(d, self, node.right, a, b);
    case MAP_EXP:
        return growth(d, self, self, a);
    case MAP_SINH:
    case MAP_COSH:
        return growth(d, self,
                      map_graph_node(d.map, op == MAP_SINH ? EXPR_COSH : EXPR_SINH, node.left, -1),
                      a);
    case MAP_KINK:
        return fold(d, self, node.left, a);
    default:
        return (Change){map_unary(d.program, op, a.whole), map_unary(d.program, op, a.remainder)};
    }
}

static int direct_value(Deriver d, int self, const int *values)
{
    const ExprNode node = d.map->graph.nodes[self];
    if (!(node.uses & d.map->varies))
        return map_known(d.program, self);
    if (node.left < 0)
        return node.op == EXPR_Z ? MAP_Z : MAP_C;
    const MapOp op = operation_of(node.op);
    const int a = values[node.left];
    if (op == MAP_KINK)
        return map_binary(d.program, op, map_known(d.program, map_graph_number(d.map, 0, 0)), a);
    if (node.right < 0)
        return map_unary(d.program, op, a);
    const bool fixed = !(d.map->graph.nodes[node.right].uses & d.map->varies);
    if (fixed && op == MAP_SUB)
        return plus(d, map_graph_node(d.map, EXPR_NEG, node.right, -1), a);
    if (fixed && op == MAP_DIV)
        return times(d, inverse(d, node.right), a);
    return map_binary(d.program, op, a, values[node.right]);
}

/* `count` nodes of the map's graph make up the next z. Returns the order of its remainder. */
static int derive_remainder(Deriver d, int count, int next)
{
    Change *changes = allocate((size_t)count, sizeof *changes);
    for (int k = 0; k < count; k++)
        changes[k] = change_of(d, k, changes);
    const int remainder = changes[next].remainder;
    free(changes);
    return remainder;
}

static void derive_direct(Deriver d, int count, const MapForm *form)
{
    int *values = allocate((size_t)count, sizeof *values);
    for (int k = 0; k < count; k++)
        values[k] = direct_value(d, k, values);
    d.program->results[MAP_Z] = values[form->next];
    d.program->results[MAP_RESIDUAL] = form->residual < 0 ? MAP_ZERO : values[form->residual];
    free(values);
    map_program_finish(d.program);
}

static int add_linear_term(Deriver d, SlopeNodes by_z, int remainder)
{
    if (by_z.y < 0)
        return add(d, times(d, by_z.x, MAP_Z), remainder);
    const int rest = add(d, times(d, by_z.y, map_unary(d.program, MAP_IM, MAP_Z)), remainder);
    return add(d, times(d, by_z.x, map_unary(d.program, MAP_RE, MAP_Z)), rest);
}

/* Returns what keeps the step from being perturbed, or NULL. */
static const char *inspect(const Graph *source, int next, int varies, bool *analytic)
{
    MapGraph map = map_graph_open(source, varies);
    const int copy = map_graph_copy(&map, next);
    if (!map.why && !(map.graph.nodes[copy].uses & USES_Z))
        map.why = "a step without z";
    *analytic = true;
    for (int k = 0; k < map.graph.count; k++)
        *analytic &= !(map.graph.nodes[k].uses & varies) || map.graph.nodes[k].op < EXPR_CONJ;
    map_graph_close(&map);
    graph_free(&map.graph);
    return map.why;
}

static SlopeNodes derive_slopes(Graph *source, int next, ExprOp variable, bool analytic)
{
    const int x = graph_derive(source, next, variable, false);
    return (SlopeNodes){x, analytic ? -1 : graph_derive(source, next, variable, true)};
}

static SlopeNodes copy_slopes(MapGraph *map, SlopeNodes slopes)
{
    const int x = map_graph_copy(map, slopes.x);
    return (SlopeNodes){x, slopes.y < 0 ? -1 : map_graph_copy(map, slopes.y)};
}

/* A search that would be too long is left out. */
static void derive_search(MapForm *form, Graph *source, int slope)
{
    const int curvature = graph_derive(source, slope, EXPR_Z, false);
    MapGraph map = map_graph_open(source, 0);
    form->slope = map_graph_copy(&map, slope);
    form->curvature = map_graph_copy(&map, curvature);
    form->search = map.graph;
    form->search.count *= !map.why;
    map_graph_close(&map);
}

static int copy_residual(MapGraph *map, StepNodes step)
{
    const int residual = step.residual < 0 ? -1 : map_graph_copy(map, step.residual);
    if (residual < 0 || step.distrusted < 0)
        return residual;
    const int factor = map_graph_number(map, step.distrust, 0);
    const int doubt = map_graph_node(map, EXPR_MUL, factor, map_graph_copy(map, step.distrusted));
    return map_graph_node(map, EXPR_ADD, residual, doubt);
}

const char *map_form_init(MapForm *form, Graph *source, StepNodes step, int varies)
{
    const int next = step.next;
    *form = (MapForm){0};
    map_program_init(&form->perturbed);
    map_program_init(&form->direct);
    bool analytic;
    const char *why = inspect(source, next, varies, &analytic);
    if (why)
        return why;
    const SlopeNodes by_z = derive_slopes(source, next, EXPR_Z, analytic);
    const SlopeNodes by_c = derive_slopes(source, next, EXPR_C, analytic);
    if (analytic)
        derive_search(form, source, by_z.x);

    MapGraph map = map_graph_open(source, varies);
    form->next = map_graph_copy(&map, next);
    form->step_count = map.graph.count;
    form->residual = copy_residual(&map, step);

    if (!map.why) {
        const Deriver d = {&map, &form->perturbed};
        derive_direct((Deriver){&map, &form->direct}, map.graph.count, form);
        const int remainder = derive_remainder(d, form->step_count, form->next);
        map.varies = 0; /* the derivatives are only ever evaluated in MPFR */
        form->by_z = copy_slopes(&map, by_z);
        form->by_c = varies & USES_C ? copy_slopes(&map, by_c) : (SlopeNodes){-1, -1};
        form->perturbed.results[MAP_Z] = add_linear_term(d, form->by_z, remainder);
        map_program_finish(&form->perturbed);
    }
    form->graph = map.graph;
    map_graph_close(&map);
    return map.why;
}

void map_form_free(MapForm *form)
{
    graph_free(&form->graph);
    graph_free(&form->search);
    map_program_free(&form->perturbed);
    map_program_free(&form->direct);
}
