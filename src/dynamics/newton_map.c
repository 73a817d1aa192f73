#include "dynamics/newton_map.h"

#include <stdlib.h>

#include "base/memory.h"

/* Drops trailing zero bits, which makes products with small whole numbers cheap. */
static void shorten(mpc_ptr value)
{
    mpfr_ptr parts[] = {mpc_realref(value), mpc_imagref(value)};
    for (int k = 0; k < COUNT_OF(parts); k++)
        mpfr_prec_round(parts[k], mpfr_min_prec(parts[k]) + MPFR_PREC_MIN, MPFR_RNDN);
}

NewtonMap *newton_map_new(const Expr *function, const Scene *scene, long bits)
{
    NewtonMap *map = allocate(1, sizeof *map);
    polynomial_init(&map->f, function, &scene->c, bits);
    for (int k = 0; k <= map->f.degree; k++) {
        shorten(map->f.coefficients[k]);
        map->sizes[k] = scaled_abs(big_to_scaled(map->f.coefficients[k]));
    }
    for (int k = 0; k < COUNT_OF(map->work); k++)
        mpc_init2(map->work[k], bits);
    mpc_init2(map->term, bits);
    mpc_init2(map->power, bits);
    mpc_init2(map->relax, bits);
    decimal_complex_to_mpc(map->relax, &scene->omega);
    mpc_ui_div(map->relax, 1, map->relax, MPC_RNDNN);
    shorten(map->relax);
    big_scratch_init(&map->scratch, bits);
    return map;
}

void newton_map_free(NewtonMap *map)
{
    if (!map)
        return;
    polynomial_free(&map->f);
    for (int k = 0; k < COUNT_OF(map->work); k++)
        mpc_clear(map->work[k]);
    mpc_clear(map->term);
    mpc_clear(map->power);
    mpc_clear(map->relax);
    big_scratch_free(&map->scratch);
    free(map);
}

/* k (k - 1) ... , `order` factors in all. */
static long falling(int k, int order)
{
    long product = 1;
    for (int i = 0; i < order; i++)
        product *= k - i;
    return product;
}

/* What a derivative of f would be at this modulus if none of its terms cancelled. */
static Scaled magnitude(const NewtonMap *map, int order, Scaled modulus)
{
    Scaled sum = SCALED_ZERO;
    for (int k = map->f.degree; k >= order; k--)
        sum = scaled_add(scaled_mul(sum, modulus),
                         scaled_scale(map->sizes[k], (double)falling(k, order)));
    return sum;
}

/* Leaves f, f' and f'' in work[0] to work[2]. They share the powers of z. */
static void evaluate(NewtonMap *map, mpc_srcptr z)
{
    const int degree = map->f.degree;
    for (int order = 0; order < 3; order++)
        mpc_set_ui(map->work[order], 0, MPC_RNDNN);
    mpc_set_ui(map->power, 1, MPC_RNDNN);
    for (int k = 0; k <= degree; k++) {
        if (k == 1)
            mpc_set(map->power, z, MPC_RNDNN);
        else if (k == 2)
            big_power(map->power, 2, &map->scratch);
        else if (k > 2)
            big_mul(map->power, z, &map->scratch);
        for (int order = 0; order < 3 && k + order <= degree; order++) {
            if (scaled_is_zero(map->sizes[k + order]))
                continue;
            mpc_mul_si(map->term, map->power, falling(k + order, order), MPC_RNDNN);
            big_mul(map->term, map->f.coefficients[k + order], &map->scratch);
            mpc_add(map->work[order], map->work[order], map->term, MPC_RNDNN);
        }
    }
}

/*
 * N' = 1 - r + r f f'' / f'^2, with r = 1 / omega. Each factor of the last term changes, relative
 * to itself, no faster than the magnitude of its derivative allows.
 */
static NewtonStep describe(const NewtonMap *map, Scaled z)
{
    const Scaled f = big_to_scaled(map->work[0]), first = big_to_scaled(map->work[1]);
    const Scaled second = big_to_scaled(map->work[2]), relax = big_to_scaled(map->relax);
    const Scaled move = scaled_div(scaled_mul(relax, f), first);
    const Scaled varying = scaled_div(scaled_mul(move, second), first);
    NewtonStep step = {z, scaled_add(scaled_sub(SCALED_ONE, relax), varying), SCALED_HUGE, z};

    Scaled sizes[4];
    for (int order = 0; order < COUNT_OF(sizes); order++)
        sizes[order] = magnitude(map, order, scaled_abs(z));
    const Scaled slip =
        scaled_add(scaled_mul(scaled_abs(relax), sizes[0]), scaled_mul(scaled_abs(move), sizes[1]));
    step.noise = scaled_add(scaled_abs(z), scaled_div(slip, scaled_abs(first)));

    /* Where the sum cancels, doubles do not know the slope well enough to use it. */
    if (step.slope.exponent > varying.exponent - 8) {
        const Scaled rate = scaled_add(scaled_add(scaled_div(sizes[1], scaled_abs(f)),
                                                  scaled_div(sizes[3], scaled_abs(second))),
                                       scaled_div(scaled_scale(sizes[2], 2), scaled_abs(first)));
        const Scaled share = scaled_abs(scaled_div(varying, step.slope));
        step.bend = scaled_mul(rate, scaled_max(share, SCALED_ONE));
    }
    return step;
}

NewtonStep newton_map_step(NewtonMap *map, mpc_ptr z)
{
    evaluate(map, z);
    const NewtonStep step = describe(map, big_to_scaled(z));
    big_div(map->work[0], map->work[1], &map->scratch);
    big_mul(map->work[0], map->relax, &map->scratch);
    mpc_sub(z, z, map->work[0], MPC_RNDNN);
    return step;
}

/* Leaves in `work` the coefficients of f(z + delta), by repeated synthetic division. */
static void shift(NewtonMap *map, mpc_srcptr z)
{
    const int degree = map->f.degree;
    for (int k = 0; k <= degree; k++)
        mpc_set(map->work[k], map->f.coefficients[k], MPC_RNDNN);
    for (int done = 0; done < degree; done++) {
        for (int k = degree; k > done; k--) {
            mpc_set(map->term, map->work[k], MPC_RNDNN);
            big_mul(map->term, z, &map->scratch);
            mpc_add(map->work[k - 1], map->work[k - 1], map->term, MPC_RNDNN);
        }
    }
}

/*
 * With T = f(z + delta) and r = 1 / omega, N(z + delta) = ((z + delta) T' - r T) / T'. Less the
 * origin, the numerator has z - origin in place of z.
 */
void newton_map_expand(NewtonMap *map, mpc_srcptr z, mpc_srcptr origin, Expansion *expansion)
{
    const int degree = expansion->degree = map->f.degree;
    shift(map, z);
    mpc_ptr lead = map->power;
    if (origin) {
        mpc_sub(lead, z, origin, MPC_RNDNN);
    } else {
        mpc_set(lead, map->work[0], MPC_RNDNN);
        big_div(lead, map->work[1], &map->scratch);
        big_mul(lead, map->relax, &map->scratch);
    }
    for (int k = 0; k <= degree; k++) {
        mpc_ui_sub(map->term, (unsigned long)k, map->relax, MPC_RNDNN);
        big_mul(map->work[k], map->term, &map->scratch);
        expansion->bottom[k] = SCALED_ZERO;
        if (k < degree) {
            mpc_mul_si(map->term, map->work[k + 1], k + 1, MPC_RNDNN);
            expansion->bottom[k] = big_to_scaled(map->term);
            big_mul(map->term, lead, &map->scratch);
            mpc_add(map->work[k], map->work[k], map->term, MPC_RNDNN);
        }
        expansion->top[k] = !origin && k == 0 ? SCALED_ZERO : big_to_scaled(map->work[k]);
    }
    expansion->noise = magnitude(map, 1, scaled_abs(big_to_scaled(z)));
}

/* Newton's method on f's derivative of that order, of which the middle is a simple zero. */
void newton_map_center_on_poles(NewtonMap *map, mpc_ptr z, int order, Scaled accuracy)
{
    for (int round = 0; round < 12; round++) {
        shift(map, z);
        if (mpc_cmp_si(map->work[order + 1], 0) == 0)
            return;
        mpc_mul_si(map->term, map->work[order + 1], order + 1, MPC_RNDNN);
        big_div(map->work[order], map->term, &map->scratch);
        mpc_sub(z, z, map->work[order], MPC_RNDNN);
        if (scaled_less(big_to_scaled(map->work[order]), accuracy))
            return;
    }
}
