/* The secant method on f' / f'', whose zeros are simple whatever the critical point's order. */
#include "deep/map_critical.h"

#include "dynamics/graph_big.h"

enum { MOST_STEPS = 60 };

typedef struct Search {
    const MapForm *form;
    BigGraph big;
    mpc_t ratio, earlier, step; /* f' / f'' here and a step before, and that step */
} Search;

/* Returns f'. */
static Scaled evaluate(Search *search)
{
    BigGraph *big = &search->big;
    big_graph_evaluate(big, USES_Z);
    mpc_swap(search->ratio, search->earlier);
    mpc_set(search->ratio, big->values[search->form->slope], MPC_RNDNN);
    if (!scaled_is_zero(big_to_scaled(big->values[search->form->curvature])))
        big_div(search->ratio, big->values[search->form->curvature], &big->scratch);
    return big_to_scaled(big->values[search->form->slope]);
}

/* Rounding may stop it short of the last bit; a point is good if f' is far smaller there. */
static bool converge(Search *search, mpc_ptr best, Scaled radius)
{
    BigGraph *big = &search->big;
    const Scaled first = evaluate(search);
    Scaled least = first, moved = SCALED_ZERO;
    mpc_set(search->step, search->ratio, MPC_RNDNN);
    for (int k = 0; k < MOST_STEPS && !scaled_is_zero(least); k++) {
        const Scaled step = big_to_scaled(search->step);
        moved = scaled_add(moved, step);
        if (step.exponent < -mpc_get_prec(best) || !scaled_less(moved, radius))
            break;
        mpc_sub(big->z, big->z, search->step, MPC_RNDNN);
        const Scaled slope = evaluate(search);
        if (scaled_less(slope, least)) {
            least = slope;
            mpc_set(best, big->z, MPC_RNDNN);
        }
        mpc_sub(search->earlier, search->earlier, search->ratio, MPC_RNDNN);
        if (scaled_is_zero(big_to_scaled(search->earlier)))
            break;
        big_mul(search->step, search->ratio, &big->scratch);
        big_div(search->step, search->earlier, &big->scratch);
    }
    return least.exponent < first.exponent - 20 || least.exponent < 40 - mpc_get_prec(best);
}

bool map_find_critical(const MapForm *form, mpc_ptr z, mpc_srcptr c, Scaled radius)
{
    if (form->search.count == 0)
        return false;
    const long bits = mpc_get_prec(z);
    Search search = {.form = form};
    big_graph_init(&search.big, &form->search, bits);
    mpc_init2(search.ratio, bits);
    mpc_init2(search.earlier, bits);
    mpc_init2(search.step, bits);
    mpc_set(search.big.z, z, MPC_RNDNN);
    mpc_set(search.big.c, c, MPC_RNDNN);
    big_graph_evaluate(&search.big, USES_C);
    const bool found = converge(&search, z, radius);
    mpc_clear(search.ratio);
    mpc_clear(search.earlier);
    mpc_clear(search.step);
    big_graph_free(&search.big);
    return found;
}
