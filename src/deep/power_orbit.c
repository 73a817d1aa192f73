#include "deep/power_orbit.h"

#include <stdlib.h>

#include "base/integer.h"
#include "base/memory.h"
#include "deep/spread.h"
#include "number/fixed.h"

enum {
    FEWEST_BITS = 64,
    SLACK_BITS = 6, /* keep the length from changing to and fro */
    BATCH_NANOSECONDS = 200000,
    LARGEST_C = 256, /* for fixed point */
};

/* The last point at full precision, and all else that the next step needs. */
struct OrbitHead {
    bool is_far; /* the point is `far`, because its power would overflow fixed point; else `z` */
    Fixed z, c;
    mpc_t far, far_c;
    Spread slope; /* dz/dc */
    int length;   /* of the last step */
    Fixed mark;   /* an earlier point, for Brent's test */
    int32_t marked;

    long guard;       /* bits beyond the key's, for what a step's products lose */
    double near_norm; /* below this |z|^2, a step is taken in fixed point */
    FixedScratch scratch;
    BigScratch far_scratch;
};

/* Rounding c has already moved the point by |dz/dc| 2^-bits, so it need be no more exact. */
static long bits_needed(const PowerOrbit *orbit)
{
    const long gain = least(spread_exponent(&orbit->head->slope), orbit->key.bits - FEWEST_BITS);
    return gain > 0 ? orbit->key.bits - gain : orbit->key.bits;
}

/* A rare branch, so that the next step's digits do not wait for this one's doubles. */
static void fit_length(PowerOrbit *orbit)
{
    OrbitHead *head = orbit->head;
    const long bits = bits_needed(orbit) + head->guard;
    const long spare = (long)(head->length - 1) * DIGIT_BITS - bits;
    if (__builtin_expect(spare < 0 || spare >= DIGIT_BITS + SLACK_BITS, 0))
        head->length = fixed_length(bits);
}

static int full_length(const PowerOrbit *orbit)
{
    return fixed_length(orbit->key.bits + orbit->head->guard);
}

/* bailout^2 - |z|^2 at full precision, for a point so near the circle that doubles cancel. */
static Scaled exact_gap(PowerOrbit *orbit)
{
    OrbitHead *head = orbit->head;
    if (!head->is_far)
        fixed_to_mpc(head->far, &head->z);
    mpfr_ptr norm = head->far_scratch.first, gap = head->far_scratch.second;
    mpc_norm(norm, head->far, MPFR_RNDN);
    mpfr_set_d(gap, orbit->key.bailout, MPFR_RNDN);
    mpfr_sqr(gap, gap, MPFR_RNDN);
    mpfr_sub(gap, gap, norm, MPFR_RNDN);
    return big_real_to_scaled(gap);
}

/* Adds any point, and moves it to the arithmetic that its next step takes. */
static bool add_point(PowerOrbit *orbit)
{
    OrbitHead *head = orbit->head;
    const Scaled z = head->is_far ? big_to_scaled(head->far) : fixed_to_scaled(&head->z);
    Scaled gap = orbit_rough_gap(&orbit->points, z);
    if (orbit_gap_cancels(&orbit->points, gap))
        gap = exact_gap(orbit);
    else
        orbit->escaped = gap.re < 0;

    const bool is_far = !(complex_norm(scaled_to_complex(z)) < head->near_norm);
    if (is_far && !head->is_far)
        fixed_to_mpc(head->far, &head->z);
    if (!is_far && head->is_far)
        fixed_from_mpc(&head->z, head->far, full_length(orbit));
    head->is_far = is_far;
    return orbit_points_add(&orbit->points, z, gap);
}

/* Whether doubles hold a part that fixed_rough gave. A real orbit's imaginary parts are all 0. */
static bool is_plain(double part, bool is_real)
{
    return fabs(part) > FIXED_ROUGH || is_real;
}

/* There must be room for the point. */
static bool step(PowerOrbit *orbit, bool is_real, double plain_norm)
{
    OrbitHead *head = orbit->head;
    OrbitPoints *points = &orbit->points;
    const int degree = orbit->key.degree;
    spread_step(&head->slope, points, points->count - 1, degree);
    if (head->is_far) {
        big_power(head->far, degree, &head->far_scratch);
        mpc_add(head->far, head->far, head->far_c, MPC_RNDNN);
        return add_point(orbit);
    }
    fit_length(orbit);
    fixed_step(&head->z, degree, &head->c, head->length, &head->scratch);
    const Complex z = fixed_rough(&head->z);
    if (!(complex_norm(z) < plain_norm && is_plain(z.re, false) && is_plain(z.im, is_real)))
        return add_point(orbit);
    points->z[points->count++] = z;
    return true;
}

/* Brent's test, to within the orbit's own rounding. A cycle with a far point repels. */
static void look_for_period(PowerOrbit *orbit)
{
    OrbitHead *head = orbit->head;
    const int32_t n = orbit->points.count - 1;
    const Complex *z = orbit->points.z;
    if (head->is_far)
        return;
    if (head->marked >= 0 && complex_extent(complex_sub(z[n], z[head->marked])) < 0x1p-40 &&
        fixed_is_near(&head->z, &head->mark, bits_needed(orbit))) {
        orbit->period = n - head->marked;
    } else if (n - head->marked > head->marked / 2) {
        fixed_copy(&head->mark, &head->z);
        head->marked = n;
    }
}

static void head_init(OrbitHead *head, const PowerOrbitKey *key)
{
    head->guard = 8 + 2 * exponent_of(key->degree);
    const int length = fixed_length(key->bits + head->guard);
    const long bits = (long)length * DIGIT_BITS;
    head->z = fixed_new(length);
    head->c = fixed_new(length);
    head->mark = fixed_new(length);
    mpc_init2(head->far, bits);
    mpc_init2(head->far_c, bits);
    fixed_scratch_init(&head->scratch, length);
    big_scratch_init(&head->far_scratch, bits);
    decimal_complex_to_mpc(head->far_c, &key->c);
    if (scaled_less(big_to_scaled(head->far_c), scaled_real(LARGEST_C))) {
        fixed_from_mpc(&head->c, head->far_c, length);
        head->near_norm = 1 + 12.0 / key->degree; /* |z|^d < e^6 */
    }
}

static void head_free(OrbitHead *head)
{
    fixed_free(&head->z);
    fixed_free(&head->c);
    fixed_free(&head->mark);
    mpc_clear(head->far);
    mpc_clear(head->far_c);
    fixed_scratch_free(&head->scratch);
    big_scratch_free(&head->far_scratch);
    free(head);
}

static PowerOrbit *allocate_orbit(const PowerOrbitKey *key)
{
    PowerOrbit *orbit = allocate(1, sizeof *orbit);
    orbit->owners = 1;
    orbit->points = orbit_points_new(key->bailout);
    orbit->key = (PowerOrbitKey){.degree = key->degree, .bits = key->bits, .bailout = key->bailout};
    decimal_complex_copy(&orbit->key.start, &key->start);
    decimal_complex_copy(&orbit->key.c, &key->c);
    orbit->head = allocate(1, sizeof *orbit->head);
    head_init(orbit->head, key);
    return orbit;
}

PowerOrbit *power_orbit_new(const PowerOrbitKey *key)
{
    PowerOrbit *orbit = allocate_orbit(key);
    OrbitHead *head = orbit->head;
    decimal_complex_to_mpc(head->far, &key->start);
    head->is_far = true;
    head->slope = spread_new(SCALED_ZERO, SCALED_ONE);
    head->marked = -1;
    if (!add_point(orbit))
        abort(); /* as for any small allocation */
    look_for_period(orbit);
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
    head_free(orbit->head);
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
    for (int32_t n = 0, count; ok && n <= last; n += count) {
        const int32_t first = power_orbit_index(orbit, n);
        count = least(orbit->points.count - first, last + 1 - n);
        ok = orbit_points_append(to, &orbit->points, first, count);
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
    const OrbitHead *from = shared->head;
    OrbitHead *to = copy->head;
    to->is_far = from->is_far;
    to->slope = from->slope;
    to->length = from->length;
    to->marked = from->marked;
    mpc_set(to->far, from->far, MPC_RNDNN);
    fixed_copy(&to->z, &from->z);
    fixed_copy(&to->mark, &from->mark);
    power_orbit_release(shared);
    *orbit = copy;
    return true;
}

/* Few enough that the caller can stop soon, and that little is computed beyond its needs. */
static int32_t batch_size(const PowerOrbit *orbit)
{
    const double length = full_length(orbit), products = 2 * exponent_of(orbit->key.degree) - 1;
    const double steps = BATCH_NANOSECONDS / (products * (40 + length * length / 16));
    return 1 + least((int32_t)steps, orbit->points.count / 4);
}

bool power_orbit_grow(PowerOrbit **orbit, int32_t last, Pool *pool)
{
    const int32_t end = least((*orbit)->points.count + batch_size(*orbit), last + 1);
    if (!make_private(orbit) || !orbit_points_reserve(&(*orbit)->points, end))
        return false;
    PowerOrbit *own = *orbit;
    const PowerOrbitKey *key = &own->key;
    const bool is_real = !decimal_sign(&key->c.im) && !decimal_sign(&key->start.im);
    const double inside = key->bailout * key->bailout * (1 - power_of_two(2 - ORBIT_NEAR_BITS));
    const double plain_norm = fmin(inside, own->head->near_norm);
    own->head->scratch.big.pool = own->head->far_scratch.pool = pool;
    while (own->points.count < end && !own->escaped && !own->period) {
        if (!step(own, is_real, plain_norm))
            return false;
        look_for_period(own);
    }
    return true;
}
