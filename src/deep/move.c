#include "deep/move.h"

Place place_first(const Plan *plan, double x, double y, Scaled *dc)
{
    const DeepPowerTables *tables = deep_power_tables(plan);
    const DeepGrid *grid = &tables->grid;
    const Complex offset = complex_add(complex_scale(grid->right, x - plan->grid.width / 2.0),
                                       complex_scale(grid->down, y - plan->grid.height / 2.0));
    const Scaled scaled = scaled_make(complex_add(grid->center, offset), grid->exponent);
    *dc = plan->julia ? SCALED_ZERO : scaled;
    return (Place){0, tables->start, plan->julia ? scaled : SCALED_ZERO};
}

Scaled place_z(const Plan *plan, const Place *place)
{
    return scaled_add(orbit_z(&deep_power_tables(plan)->orbit, place->at), place->delta);
}

static void rebase_if_due(const Plan *plan, Place *place, Scaled z)
{
    const DeepPowerTables *tables = deep_power_tables(plan);
    const OrbitEnd *end = &tables->ends[place->at >= tables->start];
    if (place->at == end->last && end->again >= 0)
        place->at = end->again;
    const Scaled limit = scaled_scale(scaled_norm(place->delta), rebase_factor(plan->degree));
    if (place->at == end->last || !scaled_less(limit, scaled_norm(z))) {
        place->delta = z;
        place->at = 0;
    }
}

const Skip *skip_for(const Plan *plan, int32_t at, int32_t n, int32_t size)
{
    const DeepPowerTables *tables = deep_power_tables(plan);
    const SkipChain chain = skips_chain_at(&tables->skips, at);
    const Skip *chosen = NULL, *skips = tables->skips.skips;
    for (int32_t k = chain.first; k < chain.first + chain.count; k++)
        if (size < skips[k].reach && skips[k].length <= plan->iterations - n)
            chosen = &skips[k];
    return chosen;
}

/* The skip's cubic, expanded about delta. */
static Move skip_move(const Skip *skip, Scaled delta)
{
    const Scaled a = {skip->a.re, skip->a.im, skip->a_exponent};
    const Complex one = {1, 0}, t = scaled_in_units(delta, skip->reach >> 1);
    const Complex qt = complex_mul(skip->q, t), rt = complex_mul(skip->r, t);
    const Complex rtt = complex_mul(rt, t);
    const Complex bend = complex_add(one, complex_add(qt, rtt));
    const Complex slope = complex_add(bend, complex_add(qt, complex_scale(rtt, 2)));
    return (Move){
        .own = scaled_mul(scaled_mul(a, delta), scaled_make(bend, 0)),
        .drive = {skip->b.re, skip->b.im, skip->b_exponent},
        .rate = scaled_mul(a, scaled_make(slope, 0)),
        .unit = {1, 0, skip->reach >> 1},
        .skip = skip,
        .b = {complex_div(complex_add(skip->q, complex_scale(rt, 3)), slope),
              complex_div(skip->r, slope)},
        .entry = skip->a,
    };
}

/* z^d - Z^d = delta (z^(d-1) + z^(d-2) Z + ... + Z^(d-1)), whose terms do not cancel. */
static Move step_move(Scaled base, Scaled delta, Scaled z, int degree)
{
    Scaled sum = scaled_add(base, z), power = z;
    for (int k = 2; k < degree; k++) {
        power = scaled_mul(power, z);
        sum = scaled_add(scaled_mul(sum, base), power);
    }
    return (Move){.own = scaled_mul(sum, delta),
                  .drive = SCALED_ONE,
                  .rate = scaled_scale(power, degree),
                  .unit = z,
                  .entry = scaled_mantissa(base)};
}

Move place_advance(const Plan *plan, Place *place, Scaled z, Scaled dc, Scaled spread)
{
    rebase_if_due(plan, place, z);
    const int32_t size = scaled_norm(scaled_add(scaled_abs(place->delta), spread)).exponent;
    const Skip *skip = skip_for(plan, place->at, place->n, size);
    const Move move = skip ? skip_move(skip, place->delta)
                           : step_move(orbit_z(&deep_power_tables(plan)->orbit, place->at),
                                       place->delta, z, plan->degree);
    place->delta = scaled_add(move.own, skip ? scaled_mul(move.drive, dc) : dc);
    place->at += skip ? skip->length : 1;
    place->n += skip ? skip->length : 1;
    return move;
}
