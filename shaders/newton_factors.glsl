// Newton's step by factors, and the way back from far out, as reference/newton.inc has them.

#include "newton_tables.glsl"

struct Orbit {
    Pair z; // from the anchor
    int anchor;
    int left; // of the iteration limit
};

Pair from_point(Orbit orbit, int point)
{
    return pair_add(orbit.z, number_of(table_entry(numbers, offset_place(orbit.anchor, point))).xy);
}

// The squared distance to the nearest root, and of equals the first.
Real nearest_factor(Orbit orbit, out int root)
{
    Real least = pair_norm(from_point(orbit, 0));
    root = 0;
    for (int k = 1; k < root_count; k++) {
        Real squared = pair_norm(from_point(orbit, k));
        root = squared < least ? k : root;
        least = min(squared, least);
    }
    return least;
}

// Brings the larger part into [1, 2), and adds what that takes out to the exponent.
Pair normalized(Pair a, inout int exponent)
{
    int biased = biased_exponent(pair_extent(a));
    exponent += biased - EXPONENT_BIAS;
    return pair_scale(a, with_biased_exponent(2 * EXPONENT_BIAS - biased));
}

Pair pair_inverse(Pair a, Real norm)
{
    return pair_scale(Pair(a.x, -a.y), real_div(Real(1), norm));
}

Pair times_scaled(Pair a, Scaled factor, inout int exponent)
{
    exponent += factor.exponent;
    return normalized(pair_mul(a, factor.mantissa.xy), exponent);
}

// Adds move 2^exponent to z, where `move` is near 1. False if the orbit does not come back in time.
bool land(inout Orbit orbit, Pair move, int exponent)
{
    if (exponent <= far_exponent + LONG_STEP) {
        orbit.z = pair_add(orbit.z, pair_scale(move, power_of_two(exponent)));
        return true;
    }
    Pair centered = from_point(orbit, 2 * root_count - 1);
    Pair z = normalized(pair_add(move, pair_scale(centered, power_of_two(-exponent))), exponent);
    if (exponent >= far_exponent) {
        for (int j = min(leap_count - 1, findMSB(max(orbit.left, 0))); j >= 0; j--) {
            int after = exponent;
            Pair next = times_scaled(z, scaled_number(first_leap + j), after);
            bool taken = after >= far_exponent && 1 << j < orbit.left;
            z = taken ? next : z;
            exponent = taken ? after : exponent;
            orbit.left -= taken ? 1 << j : 0;
        }
        z = times_scaled(z, scaled_number(first_leap), exponent);
        orbit.left--;
    }
    orbit = Orbit(pair_scale(z, power_of_two(exponent)), root_count, orbit.left);
    return exponent <= far_exponent + TOO_FAR && orbit.left >= 0;
}

// False at a pole too.
bool step_by_factors(inout Orbit orbit, int nearest)
{
    Scaled pull = scaled_number(pull_place);
    int above = pull.exponent, below = 0;
    Pair top = normalized(pair_mul(pull.mantissa.xy, from_point(orbit, 0)), above);
    Pair bottom = Pair(1, 0);
    for (int k = 1; k < root_count; k++) {
        top = normalized(pair_mul(top, from_point(orbit, k)), above);
        bottom = normalized(pair_mul(bottom, from_point(orbit, root_count + k - 1)), below);
    }
    Real norm = pair_norm(bottom);
    orbit = Orbit(from_point(orbit, nearest), nearest, orbit.left - 1);
    return norm >= Real(1) && land(orbit, pair_mul(top, pair_inverse(bottom, norm)), above - below);
}
