#include "deep/nucleus.h"

enum {
    MOST_ROUNDS = 64,
    ACCURACY_BITS = 80, /* of a nucleus, below its miniature's size */
    GUARD_BITS = 64,
};

void atom_advance(Atom *atom, Scaled z, int degree)
{
    if (atom->period == 0) {
        *atom = (Atom){1, z, SCALED_ONE, SCALED_ONE, SCALED_ZERO};
        return;
    }
    const Scaled factor = scaled_scale(scaled_power(atom->z, degree - 1), degree);
    const Scaled turn = scaled_scale(scaled_div(atom->slope, atom->z), degree - 1);
    *atom = (Atom){atom->period + 1, z, scaled_add(scaled_mul(factor, atom->slope), SCALED_ONE),
                   scaled_mul(factor, atom->multiplier), scaled_add(atom->drift, turn)};
}

Scaled atom_distance(const Atom *atom)
{
    return scaled_abs(scaled_div(atom->z, atom->slope));
}

/* One period is nearly z <- multiplier z^d + slope (c - nucleus); scale z to make that monic. */
Scaled atom_size(const Atom *atom, int degree)
{
    const Scaled multiplier = atom->multiplier;
    const double log_root =
        (multiplier.exponent + log2(complex_abs(scaled_mantissa(multiplier)))) / (degree - 1);
    if (!isfinite(log_root))
        return SCALED_HUGE;
    const Complex mantissa = complex_polar(exp2(log_root - floor(log_root)),
                                           atan2(multiplier.im, multiplier.re) / (degree - 1));
    const Scaled root = scaled_make(mantissa, (int32_t)floor(log_root));
    return scaled_div(SCALED_ONE, scaled_mul(atom->slope, root));
}

/* Across a bulb the multiplier changes by a half or more, and across a miniature hardly at all. */
bool atom_is_bulb(const Atom *atom, int degree)
{
    return scaled_less(scaled_real(0.25),
                       scaled_abs(scaled_mul(atom->drift, atom_size(atom, degree))));
}

/* Whether c is as good as the nucleus. Far from one, the size can come out absurdly large. */
static bool is_settled(const Atom *atom, int degree)
{
    const int32_t size = atom_size(atom, degree).exponent;
    return size <= 0 && atom_distance(atom).exponent < size - ACCURACY_BITS;
}

/* One round: c -= z_n / z_n'. It stops at a lower n, should c already be a nucleus of that. */
static void improve(mpc_ptr c, int degree, int32_t period, long slope_bits, Atom *atom,
                    Control *control)
{
    const long bits = mpfr_get_prec(mpc_realref(c));
    BigScratch fine, rough;
    big_scratch_init(&fine, bits);
    big_scratch_init(&rough, slope_bits);
    mpc_t z, slope, factor;
    mpc_init2(z, bits);
    mpc_init2(slope, slope_bits);
    mpc_init2(factor, slope_bits);
    mpc_set(z, c, MPC_RNDNN);
    mpc_set_ui(slope, 1, MPC_RNDNN);

    control_begin(control, "finding the nucleus", (uint64_t)period);
    *atom = (Atom){0};
    atom_advance(atom, big_to_scaled(z), degree);
    while (atom->period < period && atom->z.exponent < 64 && !control_cancelled(control)) {
        if (period % atom->period == 0 && is_settled(atom, degree))
            break;
        mpc_set(factor, z, MPC_RNDNN);
        big_power(factor, degree - 1, &rough);
        big_mul(slope, factor, &rough);
        mpc_mul_si(slope, slope, degree, MPC_RNDNN);
        mpc_add_ui(slope, slope, 1, MPC_RNDNN);
        big_power(z, degree, &fine);
        mpc_add(z, z, c, MPC_RNDNN);
        atom_advance(atom, big_to_scaled(z), degree);
        control_advance(control, 1);
    }
    big_div(z, slope, &fine);
    mpc_sub(c, c, z, MPC_RNDNN);

    mpc_clear(z);
    mpc_clear(slope);
    mpc_clear(factor);
    big_scratch_free(&fine);
    big_scratch_free(&rough);
}

static long clamp(long value, long low, long high)
{
    return value < low ? low : (value > high ? high : value);
}

bool nucleus_find(mpc_ptr c, int degree, int32_t period, Scaled range, Atom *atom, int64_t *budget,
                  Control *control)
{
    const long first_bits = mpfr_get_prec(mpc_realref(c));
    Scaled moved = SCALED_ZERO;
    long slope_bits = GUARD_BITS;
    for (int round = 0; round<MOST_ROUNDS && * budget> 0; round++) {
        const long bits = mpfr_get_prec(mpc_realref(c));
        improve(c, degree, period, slope_bits, atom, control);
        *budget -= atom->period;
        moved = scaled_add(moved, scaled_div(atom->z, atom->slope));
        if (control_cancelled(control) || atom->z.exponent >= 64 ||
            scaled_less(range, scaled_abs(moved)))
            return false;
        /* The cap guards against a wild estimate of the size, far from any nucleus. */
        const long needed = clamp(ACCURACY_BITS + GUARD_BITS - atom_size(atom, degree).exponent,
                                  first_bits, 8 * (first_bits + ACCURACY_BITS));
        if (bits >= needed && is_settled(atom, degree))
            return true;

        /* The bits that are right double with each round; more than those would be wasted. */
        const long gained = clamp((long)range.exponent - atom_distance(atom).exponent, 0, needed);
        const long next = clamp(first_bits + 4 * gained, bits, needed > bits ? needed : bits);
        mpfr_prec_round(mpc_realref(c), next, MPFR_RNDN);
        mpfr_prec_round(mpc_imagref(c), next, MPFR_RNDN);
        slope_bits = clamp(2 * gained, 0, next / 2) + GUARD_BITS;
    }
    return false;
}
