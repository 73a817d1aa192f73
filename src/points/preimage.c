#include "points/preimage.h"

#include "dynamics/periodic.h"

Complex preimage_origin(const Map *map)
{
    /* z^2 + c has only the fixed point 1/2 where c is 1/4, and that is in the Julia set too. */
    Periodic fixed;
    Error error;
    Complex origin = {NAN, NAN};
    if (periodic_find(&fixed, map, 1, (Complex){0, 0}, 0, &error))
        origin = fixed.cycles[fixed.count - 1].point;
    periodic_free(&fixed);
    return origin;
}

static Complex square_root(Complex w)
{
    const double larger = sqrt((sqrt(complex_norm(w)) + fabs(w.re)) / 2);
    const double smaller = larger > 0 ? w.im / (2 * larger) : 0;
    return w.re >= 0 ? (Complex){larger, smaller} : (Complex){smaller, larger};
}

/* Solution `branch`, which may be any whole number. */
static Complex root_of(Complex w, int degree, double branch)
{
    return complex_polar(pow(complex_norm(w), 0.5 / degree),
                         (atan2(w.im, w.re) + 2 * M_PI * branch) / degree);
}

void preimages(const Map *map, Complex w, Complex *solutions)
{
    w = complex_sub(w, map->c);
    if (map->degree == 2) {
        solutions[0] = square_root(w);
        solutions[1] = complex_scale(solutions[0], -1);
        return;
    }
    for (int k = 0; k < map->degree; k++)
        solutions[k] = root_of(w, map->degree, k);
}

Complex preimage_near(const Map *map, Complex w, Complex near)
{
    w = complex_sub(w, map->c);
    if (map->degree == 2) {
        /* |w| near + w conj(near) points to the nearer square root, unless the two are as near. */
        const double norm = complex_norm(w), modulus = sqrt(norm);
        const Complex way =
            complex_add(complex_scale(near, modulus), complex_mul(w, (Complex){near.re, -near.im}));
        if (complex_norm(way) > 1e-3 * norm * complex_norm(near))
            return complex_scale(way, sqrt(modulus / complex_norm(way)));
    }
    const double turns = (map->degree * atan2(near.im, near.re) - atan2(w.im, w.re)) / (2 * M_PI);
    return root_of(w, map->degree, round(turns));
}
