#include "deep/power_orbit.h"

#include <stdlib.h>

#include "base/memory.h"

/* bailout^2 - |z|^2 at full precision, for a point so near the circle that doubles cancel. */
static Scaled exact_gap(PowerOrbit *orbit)
{
    mpfr_ptr norm = orbit->scratch.first, gap = orbit->scratch.second;
    mpc_norm(norm, orbit->z, MPFR_RNDN);
    mpfr_set_d(gap, orbit->key.bailout, MPFR_RNDN);
    mpfr_sqr(gap, gap, MPFR_RNDN);
    mpfr_sub(gap, gap, norm, MPFR_RNDN);
    return big_real_to_scaled(gap);
}

static bool append_point(PowerOrbit *orbit)
{
    const Scaled z = big_to_scaled(orbit->z);
    Scaled gap = orbit_rough_gap(&orbit->points, z);
    if (orbit_gap_cancels(&orbit->points, gap))
        gap = exact_gap(orbit);
    else
        orbit->escaped = gap.re < 0;
    return orbit_points_add(&orbit->points, z, gap);
}

/* Whether the last point is the marked one again, to within the orbit's own rounding. */
static bool has_returned(PowerOrbit *orbit)
{
    const Scaled last = orbit_z(&orbit->points, orbit->points.count - 1);
    if (scaled_sub(last, orbit_z(&orbit->points, orbit->marked)).exponent > -40)
        return false;
    mpc_sub(orbit->scratch.base, orbit->z, orbit->mark, MPC_RNDNN);
    return big_to_scaled(orbit->scratch.base).exponent < -orbit->key.bits;
}

static PowerOrbit *allocate_orbit(const PowerOrbitKey *key)
{
    PowerOrbit *orbit = allocate(1, sizeof *orbit);
    orbit->owners = 1;
    orbit->points = orbit_points_new(key->bailout);
    orbit->key = (PowerOrbitKey){.degree = key->degree, .bits = key->bits, .bailout = key->bailout};
    decimal_complex_copy(&orbit->key.start, &key->start);
    decimal_complex_copy(&orbit->key.c, &key->c);
    mpc_init2(orbit->z, key->bits);
    mpc_init2(orbit->c, key->bits);
    mpc_init2(orbit->mark, key->bits);
    big_scratch_init(&orbit->scratch, key->bits);
    decimal_complex_to_mpc(orbit->c, &key->c);
    return orbit;
}

PowerOrbit *power_orbit_new(const PowerOrbitKey *key)
{
    PowerOrbit *orbit = allocate_orbit(key);
    decimal_complex_to_mpc(orbit->z, &key->start);
    mpc_set(orbit->mark, orbit->z, MPC_RNDNN);
    if (!append_point(orbit))
        abort();
    return orbit;
}

PowerOrbit *power_orbit_share(PowerOrbit *orbit)
{
    orbit->owners++;
    return orbit;
}

void power_orbit_release(PowerOrbit *orbit)
{
    if (!orbit || --orbit->owners > 0)
        return;
    decimal_complex_free(&orbit->key.start);
    decimal_complex_free(&orbit->key.c);
    mpc_clear(orbit->z);
    mpc_clear(orbit->c);
    mpc_clear(orbit->mark);
    big_scratch_free(&orbit->scratch);
    orbit_points_free(&orbit->points);
    free(orbit);
}

bool power_orbit_has_key(const PowerOrbit *orbit, const PowerOrbitKey *key)
{
    const PowerOrbitKey *own = &orbit->key;
    return own->degree == key->degree && own->bits == key->bits && own->bailout == key->bailout &&
           decimal_complex_equal(&own->start, &key->start) &&
           decimal_complex_equal(&own->c, &key->c);
}

bool power_orbit_copy_points(const PowerOrbit *orbit, int32_t last, OrbitPoints *to)
{
    bool ok = orbit_points_reserve(to, to->count + last + 1);
    for (int32_t n = 0; ok && n <= last; n++) {
        const int32_t at = power_orbit_index(orbit, n);
        ok = orbit_points_add(to, orbit_z(&orbit->points, at), orbit_gap(&orbit->points, at));
    }
    return ok;
}

static bool make_private(PowerOrbit **orbit)
{
    PowerOrbit *shared = *orbit;
    if (shared->owners == 1)
        return true;
    PowerOrbit *copy = allocate_orbit(&shared->key);
    if (!power_orbit_copy_points(shared, shared->points.count - 1, &copy->points)) {
        power_orbit_release(copy);
        return false;
    }
    copy->marked = shared->marked;
    mpc_set(copy->z, shared->z, MPC_RNDNN);
    mpc_set(copy->mark, shared->mark, MPC_RNDNN);
    power_orbit_release(shared);
    *orbit = copy;
    return true;
}

bool power_orbit_grow(PowerOrbit **orbit)
{
    if (!make_private(orbit))
        return false;
    PowerOrbit *own = *orbit;
    const int32_t n = own->points.count;
    big_power(own->z, own->key.degree, &own->scratch);
    mpc_add(own->z, own->z, own->c, MPC_RNDNN);
    if (!append_point(own))
        return false;
    if (has_returned(own)) {
        own->period = n - own->marked;
    } else if (n - own->marked > own->marked / 2) {
        mpc_set(own->mark, own->z, MPC_RNDNN);
        own->marked = n;
    }
    return true;
}
