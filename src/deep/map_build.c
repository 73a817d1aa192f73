#include "deep/map_build.h"

#include <stdlib.h>

#include "base/memory.h"
#include "deep/map_routes.h"
#include "deep/map_start.h"
#include "dynamics/infinity.h"
#include "plan/formula.h"
#include "plan/formula_nodes.h"
#include "scene/view.h"

enum {
    HIGHEST_ORDER = 8,    /* of a critical point, for the bits that passing it costs */
    LONGEST_SHADER = 400, /* orders of all turns; more would take minutes to compile */
};

typedef struct Forms {
    Graph sources[MAP_MOST_TURNS];
    MapForm turns[MAP_MOST_TURNS];
    int count;
} Forms;

/* What keeps a plan's orbits from being perturbed, whatever their steps are; or NULL. */
static const char *orbit_obstacle(const Plan *plan)
{
    const FormulaTables *tables = formula_tables(plan);
    const Expr *function = plan->function;
    if (tables->paired || (tables->keeps_end && !orbit_arrives(tables->orbit)) ||
        tables->orbit == ORBIT_SPHERE)
        return "the need for its orbits' last points";
    if (function->variables > (function->phase >= 0))
        return "prev or a variable that lasts";
    return function->until ? "its own test for ending" : NULL;
}

/* A parameter that is an exponent keeps the general form of a power, even while it is whole. */
static void multiply_out_powers(Graph *graph, const Plan *plan)
{
    mpc_t power;
    mpc_init2(power, view_bits(&plan->scene));
    for (ExprNode *node = graph->nodes; node < graph->nodes + graph->count; node++)
        if (node->op == EXPR_POW && node->uses && !graph->nodes[node->right].uses &&
            expr_constant(plan->function, node->right, power) && mpfr_zero_p(mpc_imagref(power)) &&
            mpfr_integer_p(mpc_realref(power)) &&
            mpfr_cmpabs_ui(mpc_realref(power), EXPR_MAX_EXPONENT) <= 0)
            *node = (ExprNode){EXPR_POWI, node->left, -1, node->uses,
                               .exponent = (int)mpfr_get_si(mpc_realref(power), MPFR_RNDN)};
    mpc_clear(power);
}

static const char *derive_form(const Plan *plan, int turn, Graph *source, MapForm *form)
{
    const Expr *function = plan->function;
    const int last = graph_init(source, function);
    const int f = function->phase < 0 ? last : function->turns[turn];
    multiply_out_powers(source, plan);
    const NewtonNodes nodes = formula_nodes(source, f, plan);
    const FormulaTables *tables = formula_tables(plan);
    const StepNodes step = {nodes.next, orbit_arrives(tables->orbit) ? nodes.step : -1,
                            nodes.next == f ? -1 : f, tables->distrust};
    return map_form_init(form, source, step, plan->julia ? USES_Z : USES_Z | USES_C);
}

static const char *derive_forms(const Plan *plan, Forms *forms)
{
    const int turns = plan->function->phase < 0 ? 1 : plan->function->turn_count;
    const char *why = NULL;
    for (; !why && forms->count < turns; forms->count++)
        why = derive_form(plan, forms->count, &forms->sources[forms->count],
                          &forms->turns[forms->count]);
    return why;
}

static void make_turn(DeepMap *map, const MapForm *form, MapTurn *turn)
{
    turn->perturbed = map_program_with_tangents(&form->perturbed, map->tangents);
    turn->direct = map_program_with_tangents(&form->direct, map->tangents);
    turn->probed[0] = map_program_with_tangents(&form->perturbed, MAP_MOST_TANGENTS);
    turn->probed[1] = map_program_with_tangents(&form->direct, MAP_MOST_TANGENTS);
    while (!map_programs_alike(&turn->perturbed, &map->turns[turn->shape].perturbed) ||
           !map_programs_alike(&turn->direct, &map->turns[turn->shape].direct))
        turn->shape++;
}

/* Returns how many orders a shader has for them. */
static int make_turns(DeepMap *map, const Plan *plan, const Forms *forms)
{
    int length = 0;
    map->turn_count = forms->count;
    map->arrives = forms->turns[0].residual >= 0;
    for (int k = 0; k < forms->count && plan->detail == DETAIL_DISTANCE; k++)
        if (map->tangents < 2)
            map->tangents = forms->turns[k].by_z.y < 0 && !plan->function->moves_z ? 1 : 2;
    for (int k = 0; k < forms->count; k++) {
        MapTurn *turn = &map->turns[k];
        make_turn(map, &forms->turns[k], turn);
        if (turn->shape == k)
            length += turn->perturbed.length + turn->direct.length - 2 * MAP_INPUTS -
                      turn->perturbed.columns - turn->direct.columns;
    }
    return length;
}

/* Each heading replaces the last, so a skip leaves it alone: later steps set it. */
static void gather_skips(DeepMap *map, const Gather *gather)
{
    for (MapSkip *skip = map->skips; skip < map->skips + map->skip_count; skip++) {
        const int32_t length = skip->end - skip->first;
        skip->gathered = (Gathered){1, 0};
        if (skip->reach == SCALED_LEAST || gather->kind == GATHER_HEADING)
            continue;
        double sum = gather->neutral;
        for (int32_t at = skip->end - gather_reach(gather, length); at < skip->end; at++)
            sum = gather_point(gather, sum, scaled_to_complex(map->points[at].z),
                               scaled_to_complex(map->c));
        skip->gathered = gather_run(gather, length, sum);
    }
}

static bool follow(DeepMap *map, const Plan *plan, const PlanOptions *options, const Forms *forms,
                   Control *control, Error *error)
{
    const double peak = infinity_of(plan->function, plan->julia ? &plan->c : NULL).peak;
    const int order = (int)fmax(2, ceil(peak));
    PlanOptions own = *options;
    own.reuse_nearby = false;
    own.orbit_bits = 0;
    DeepReference reference;
    if (!deep_choose_reference(&reference, plan, &own,
                               plan->julia ? (int)fmin(order, HIGHEST_ORDER) : 1,
                               (DeepReference){0}, error))
        return false;
    map->grid = reference.grid;
    map->tolerance = ldexp(deep_tolerance(&map->grid), -10 * plan->grade);

    mpc_t z, c;
    mpc_init2(z, reference.bits);
    mpc_init2(c, reference.bits);
    map_start(map, plan, z, c);
    /* What passes a critical point at the distance `open` must still be resolved. */
    const double spare = (plan->precision == PRECISION_DEEP ? 14.0 : 10.0) / (1 + plan->grade);
    const RouteSetting setting = {plan, forms->turns, z, c, order, exp2(-spare / order)};
    const bool ok = map_follow_routes(map, &setting, control, error);
    if (ok && plan->gather.kind != GATHER_NOTHING)
        gather_skips(map, &plan->gather);
    mpc_clear(z);
    mpc_clear(c);
    return ok;
}

bool map_build(Plan *plan, const PlanOptions *options, Control *control, Error *error)
{
    DeepMap *map = plan->map = allocate(1, sizeof *map);
    Forms *forms = allocate(1, sizeof *forms);
    const char *why = orbit_obstacle(plan);
    if (!why)
        why = derive_forms(plan, forms);
    if (!why &&
        make_turns(map, plan, forms) > LONGEST_SHADER * (plan->precision == PRECISION_DEEP ? 4 : 1))
        why = "its length";
    const bool ok = why ? fail_input(error, "'%s' has no deep zoom because of %s",
                                     excerpt(scene_function(&plan->scene)).text, why)
                        : options->direct || follow(map, plan, options, forms, control, error);
    for (int k = 0; k < forms->count; k++) {
        map_form_free(&forms->turns[k]);
        graph_free(&forms->sources[k]);
    }
    free(forms);
    return ok;
}

void map_free_tables(DeepMap *map)
{
    if (!map)
        return;
    for (MapTurn *turn = map->turns; turn < map->turns + map->turn_count; turn++) {
        map_program_free(&turn->perturbed);
        map_program_free(&turn->direct);
        map_program_free(&turn->probed[0]);
        map_program_free(&turn->probed[1]);
        free(turn->constants);
    }
    free(map->points);
    free(map->known);
    free(map->skips);
    free(map);
}
