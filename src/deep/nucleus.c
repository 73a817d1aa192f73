#include "deep/nucleus.h"

enum {
    MOST_ROUNDS = 64,
    ACCURACY_BITS = 80, /* of a nucleus, below its miniature's size */
    GUARD_BITS = 64,
    LARGEST_SIZE = 2, /* an exponent: some whole sets are larger than that of z^2 + c */
};

/* Whether c is as good as the nucleus. Far from one, the size can come out absurdly large. */
static bool is_settled(const Atom *atom, const Germ *germ)
{
    const int32_t size = atom_size(atom, germ).exponent;
    return size <= LARGEST_SIZE && atom_offset(atom).exponent < size - ACCURACY_BITS;
}

/* One round: c -= z_n / z_n'. It stops at a lower n, should c already be a nucleus of that. */
static void improve(mpc_ptr c, const Family *family, int32_t period, long slope_bits, Atom *atom,
                    Control *control)
{
    CriticalOrbit *orbit = critical_orbit_new(family, c, slope_bits);
    control_begin(control, "finding the nucleus", (uint64_t)period);
    *atom = (Atom){0};
    do {
        critical_orbit_step(orbit, atom);
        control_advance(control, 1);
    } while (atom->period < period && atom->z.exponent < 64 && !control_cancelled(control) &&
             !(period % atom->period == 0 && atom->period % family->turns == 0 &&
               is_settled(atom, &family->germ)));
    critical_orbit_correct(orbit, c);
    critical_orbit_free(orbit);
}

/* Puts a nucleus on the axis that it is all but on, and describes it from there. */
static void snap_to_axes(mpc_ptr c, const Family *family, Atom *atom, Control *control)
{
    const long noise = (long)atom_size(atom, &family->germ).exponent - ACCURACY_BITS + 8;
    bool snapped = false;
    for (int k = 0; k < 2; k++) {
        const mpfr_ptr part = k ? mpc_imagref(c) : mpc_realref(c);
        if (mpfr_zero_p(part) || mpfr_get_exp(part) < noise) {
            mpfr_set_zero(part, 1);
            snapped = true;
        }
    }
    if (snapped && !family->germ.analytic)
        improve(c, family, atom->period, GUARD_BITS, atom, control);
}

static long clamp(long value, long low, long high)
{
    return value < low ? low : (value > high ? high : value);
}

bool nucleus_find(mpc_ptr c, const Family *family, int32_t period, Scaled range, Atom *atom,
                  int64_t *budget, Control *control)
{
    const long first_bits = mpfr_get_prec(mpc_realref(c));
    Scaled moved = SCALED_ZERO;
    long slope_bits = GUARD_BITS;
    for (int round = 0; *budget > 0 && round < MOST_ROUNDS; round++) {
        const long bits = mpfr_get_prec(mpc_realref(c));
        improve(c, family, period, slope_bits, atom, control);
        *budget -= atom->period;
        moved = scaled_add(moved, atom_offset(atom));
        if (control_cancelled(control) || atom->z.exponent >= 64 ||
            scaled_less(range, scaled_abs(moved)))
            return false;
        /* The cap guards against a wild estimate of the size, far from any nucleus. */
        const long needed =
            clamp(ACCURACY_BITS + GUARD_BITS - atom_size(atom, &family->germ).exponent, first_bits,
                  8 * (first_bits + ACCURACY_BITS));
        if (bits >= needed && is_settled(atom, &family->germ)) {
            snap_to_axes(c, family, atom, control);
            return true;
        }

        /* The bits that are right double with each round; more than those would be wasted. */
        const long gained = clamp((long)range.exponent - atom_offset(atom).exponent, 0, needed);
        const long next = clamp(first_bits + 4 * gained, bits, needed > bits ? needed : bits);
        mpfr_prec_round(mpc_realref(c), next, MPFR_RNDN);
        mpfr_prec_round(mpc_imagref(c), next, MPFR_RNDN);
        slope_bits = clamp(2 * gained, 0, next / 2) + GUARD_BITS;
    }
    return false;
}
