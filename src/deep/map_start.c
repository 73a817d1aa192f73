/*
 * A start is taken once, across a view so small that any smooth function is linear there. So it
 * need not be one that can be perturbed: differences across the view give its slopes.
 */
#include "deep/map_start.h"

#include "dynamics/graph_big.h"

typedef struct Starter {
    const Plan *plan;
    mpc_srcptr z, c; /* of the reference, as the scene gives them */
    BigGraph big;
    mpc_t center; /* the start's value for the reference */
} Starter;

/* The start's value for the sample at this offset, which lasts until the next call. */
static mpc_ptr begin_at(Starter *starter, Scaled offset)
{
    BigGraph *big = &starter->big;
    mpc_ptr sample = starter->plan->julia ? big->z : big->c;
    mpc_set(big->z, starter->z, MPC_RNDNN);
    mpc_set(big->c, starter->c, MPC_RNDNN);
    mpc_set_d_d(big->spare, offset.re, offset.im, MPC_RNDNN);
    mpc_mul_2si(big->spare, big->spare, offset.exponent, MPC_RNDNN);
    mpc_add(sample, sample, big->spare, MPC_RNDNN);
    big_graph_evaluate(big, USES_C);
    big_graph_evaluate(big, USES_Z);
    return big->values[starter->plan->function->start->count - 1];
}

static Scaled difference_at(Starter *starter, Scaled offset)
{
    mpc_srcptr value = begin_at(starter, offset);
    mpc_sub(starter->big.spare, value, starter->center, MPC_RNDNN);
    return big_to_scaled(starter->big.spare);
}

static Scaled slope_along(Starter *starter, Scaled way)
{
    const Scaled ahead = difference_at(starter, way);
    return scaled_div(scaled_sub(ahead, difference_at(starter, scaled_scale(way, -1))),
                      scaled_scale(scaled_abs(way), 2));
}

/* A cut, fold or jump that crosses the view parts two of its corners. */
static Scaled largest_miss(Starter *starter, const DeepMap *map)
{
    const DeepGrid *grid = &map->grid;
    const Grid *size = &starter->plan->grid;
    Scaled largest = SCALED_ZERO;
    for (int across = -1; across <= 1; across++)
        for (int down = -1; down <= 1; down++) {
            const Complex way = complex_add(complex_scale(grid->right, across * size->width / 2.0),
                                            complex_scale(grid->down, down * size->height / 2.0));
            const Scaled offset = scaled_make(way, grid->exponent);
            largest = scaled_max(largest, scaled_sub(difference_at(starter, offset),
                                                     linear_apply(map->to_z, offset)));
        }
    return scaled_abs(largest);
}

static void take_start(DeepMap *map, const Plan *plan, mpc_ptr z, mpc_srcptr c)
{
    Graph graph;
    Starter starter = {plan, z, .c = c};
    graph_init(&graph, plan->function->start);
    big_graph_init(&starter.big, &graph, mpc_get_prec(z));
    mpc_init2(starter.center, mpc_get_prec(z));
    mpc_set(starter.center, begin_at(&starter, SCALED_ZERO), MPC_RNDNN);

    const Scaled reach = scaled_make((Complex){map->grid.reach, 0}, map->grid.exponent);
    map->to_z.x = slope_along(&starter, reach);
    map->to_z.y = slope_along(&starter, scaled_turned(reach));
    map->bent = largest_miss(&starter, map);
    mpc_set(z, starter.center, MPC_RNDNN);

    mpc_clear(starter.center);
    big_graph_free(&starter.big);
    graph_free(&graph);
}

void map_start(DeepMap *map, const Plan *plan, mpc_ptr z, mpc_ptr c)
{
    const Scene *scene = &plan->scene;
    decimal_complex_to_mpc(plan->julia ? z : c, &scene->center);
    decimal_complex_to_mpc(plan->julia ? c : z, plan->julia ? &scene->c : &scene->start);
    if (!plan->julia && mpc_cmp_si(z, 0) == 0) /* the plan may have chosen a start */
        mpc_set_d_d(z, plan->start.re, plan->start.im, MPC_RNDNN);
    map->to_z = linear_of(plan->julia ? SCALED_ONE : SCALED_ZERO);
    map->to_c = linear_of(plan->julia ? SCALED_ZERO : SCALED_ONE);
    map->c = big_to_scaled(c);
    map->bent = SCALED_ZERO;
    if (plan->function->moves_z)
        take_start(map, plan, z, c);
}
