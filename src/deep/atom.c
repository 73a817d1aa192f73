#include "deep/atom.h"

void atom_advance(Atom *atom, const Germ *germ, Scaled z, Linear by_z, Linear slope)
{
    if (atom->period == 0) {
        *atom = (Atom){1, z, slope, linear_of(germ->lead), linear_of(SCALED_ZERO)};
        return;
    }
    const Scaled rate = scaled_div(scaled_real(germ->degree - 1), atom->z);
    const Linear turn = {scaled_mul(rate, atom->slope.x), scaled_mul(rate, atom->slope.y)};
    *atom = (Atom){atom->period + 1, z, slope, linear_after(by_z, atom->multiplier),
                   linear_add(atom->drift, turn)};
}

void atom_advance_power(Atom *atom, const Germ *germ, Scaled z)
{
    const Scaled by_z = atom->period == 0
                            ? SCALED_ZERO
                            : scaled_scale(scaled_power(atom->z, germ->degree - 1), germ->degree);
    atom_advance(atom, germ, z, linear_of(by_z),
                 linear_of(scaled_add(scaled_mul(by_z, atom->slope.x), SCALED_ONE)));
}

Scaled atom_offset(const Atom *atom)
{
    return linear_solve(atom->slope, atom->z);
}

/* The principal root. */
static Scaled root_of(Scaled a, int degree)
{
    const double log_root = (a.exponent + log2(complex_abs(scaled_mantissa(a)))) / degree;
    if (!isfinite(log_root))
        return SCALED_ZERO;
    return scaled_make(complex_polar(exp2(log_root - floor(log_root)), atan2(a.im, a.re) / degree),
                       (int32_t)floor(log_root));
}

static Scaled mean_stretch(Linear m)
{
    return root_of(scaled_abs(linear_determinant(m)), 2);
}

/*
 * One period is nearly z <- multiplier z^d + slope (c - nucleus), and a scale of z makes that
 * monic. A fold cannot be turned, so there the scale is real, and the multiplier lends its
 * direction.
 */
Linear atom_shape(const Atom *atom, const Germ *germ)
{
    const Scaled gain = germ->analytic ? atom->multiplier.x : mean_stretch(atom->multiplier);
    const Scaled scale = scaled_div(SCALED_ONE, root_of(gain, germ->degree - 1));
    const Linear unit = germ->analytic
                            ? linear_of(scale)
                            : linear_after(linear_of(scaled_div(scale, gain)), atom->multiplier);
    return (Linear){linear_solve(atom->slope, unit.x), linear_solve(atom->slope, unit.y)};
}

Scaled atom_size(const Atom *atom, const Germ *germ)
{
    const Scaled gain = root_of(mean_stretch(atom->multiplier), germ->degree - 1);
    return scaled_div(SCALED_ONE, scaled_mul(mean_stretch(atom->slope), gain));
}

/* Across a bulb the multiplier changes by a half or more, and across a miniature hardly at all. */
bool atom_is_bulb(const Atom *atom, const Germ *germ)
{
    return scaled_less(scaled_real(0.25),
                       linear_most(linear_after(atom->drift, atom_shape(atom, germ))));
}
