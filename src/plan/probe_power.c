/* What f32 and f64 lose on z^d + c: a running bound on the error, beside the derivative. */
#include "plan/probe.h"
#include "plan/standard.h"
#include "plan/trap.h"

/* Of a bound that adds up the largest error of every step, so much is likely. */
#define LIKELY_PART 0.5

/* An orbit in floats is measured. So much of its bound is kept, as the measure is one of chance. */
#define KEPT_PART 0.1

/* An error this large, as a part of max(|z|, 1), is no longer a small move. */
#define SWAMPED 0.25

typedef struct Single {
    float re, im;
} Single;

typedef struct Orbit {
    Complex z, c;
    Complex slope; /* dz / dpixel */
    double bound;  /* on the error of z */
    Single z32, c32;
} Orbit;

/* Brent's search for a cycle. */
typedef struct Watch {
    Complex mark;
    double gain, nearest; /* |dz / dmark|, and the least |z|^2 since the mark */
} Watch;

static Complex whole_power(Complex z, int exponent)
{
    Complex result = z;
    for (int bit = 30 - __builtin_clz((unsigned)exponent); bit >= 0; bit--) {
        result = complex_mul(result, result);
        if (exponent >> bit & 1)
            result = complex_mul(result, z);
    }
    return result;
}

/* Rounds as the kernels do. */
static Single single_step(Single z, Single c, int degree)
{
    Single w = z;
    for (int bit = 30 - __builtin_clz((unsigned)degree); bit >= 0; bit--) {
        w = (Single){w.re * w.re - w.im * w.im, 2 * (w.re * w.im)};
        if (degree >> bit & 1)
            w = (Single){w.re * z.re - w.im * z.im, w.re * z.im + w.im * z.re};
    }
    return (Single){w.re + c.re, w.im + c.im};
}

static Single to_single(Complex z)
{
    return (Single){(float)z.re, (float)z.im};
}

/*
 * Kantorovich's test, roughly: the orbit has come back much nearer than its map curves. Creeping
 * through the gate of a parabolic point, it moves by (1 - gain)^2 / 4 or more, and fails.
 */
static bool is_attracted(const Watch *watch, Complex z)
{
    const double room = 0x1p-8 * (1 - watch->gain) * (1 - watch->gain) * watch->nearest;
    return rough_abs(complex_sub(z, watch->mark)) <= room && watch->gain < 1;
}

/* The likely error of z. */
static double error_of(const Orbit *orbit, bool single)
{
    if (!single)
        return LIKELY_PART * orbit->bound;
    const Complex miss = {orbit->z32.re - orbit->z.re, orbit->z32.im - orbit->z.im};
    const double measured = sqrt(complex_norm(miss)), kept = KEPT_PART * orbit->bound;
    return measured < kept ? kept : measured;
}

/* Whether the exact orbit and the rounded one are both caught. */
static bool is_trapped(const Trap *trap, const Orbit *orbit, bool single)
{
    return trap_holds(trap, orbit->z) &&
           rough_abs(complex_sub(orbit->z, trap->center)) + error_of(orbit, single) <
               sqrt(trap->norm);
}

/* |z|^2 just after escaping must be finite, for smooth color. */
static bool floats_have_range(const Plan *plan, const Orbit *orbit)
{
    const double largest = fmax(plan->bailout, fmax(rough_abs(orbit->z), rough_abs(orbit->c)));
    return plan->degree * log2(largest) < 63;
}

static Probe result(double error, double rate, double slope, int32_t steps)
{
    return (Probe){fmin(error / rate, 1e100), slope, 2 * (int64_t)steps + 20};
}

Probe probe_power(const Plan *plan, double x, double y, const Control *control)
{
    const bool single = plan->precision == PRECISION_F32;
    const int degree = plan->degree;
    const double unit = ldexp(0.5, -plan->bits), pixel = plan->grid.pixel;
    const Complex point = probe_point(plan, x, y);
    Orbit orbit = {.z = plan->julia ? point : plan->start,
                   .c = plan->julia ? plan->c : point,
                   .slope = {plan->julia ? pixel : 0, 0}};
    orbit.bound = unit * rough_abs(orbit.z);
    orbit.z32 = to_single(orbit.z);
    orbit.c32 = to_single(orbit.c);
    if (single && !floats_have_range(plan, &orbit))
        return (Probe){.move = INFINITY};

    Watch watch = {orbit.z, 1, 1};
    const double error_of_c = unit * rough_abs(orbit.c), drift = plan->julia ? 0 : pixel;
    for (int32_t n = 0;; n++) {
        const double norm = complex_norm(orbit.z), size = norm > 1 ? norm : 1;
        const double opened = complex_norm(orbit.slope) * (STABLE_WITHIN * STABLE_WITHIN);
        const bool escaped = !(norm <= plan->escape), last = n == plan->iterations;
        const bool doubtful = orbit.bound * orbit.bound > SWAMPED * SWAMPED * size;
        if (escaped || last || doubtful || opened > 16 * size || control_cancelled(control)) {
            const double error = error_of(&orbit, single), modulus = sqrt(size);
            const double rate = fmax(complex_abs(orbit.slope), 1e-200);
            if (!isfinite(norm) || !isfinite(rate))
                return result(0, 1, 0, n);
            if (!(error < SWAMPED * modulus))
                return result(modulus, rate / fmin(error / modulus, 1), rate / modulus, n);
            if (escaped)
                return result(error, rate, rate / (modulus * log(fmax(modulus, 2)) * log(degree)),
                              n);
            if (last || !doubtful)
                return result(error, rate, rate / modulus, n);
        }
        const Complex lower = whole_power(orbit.z, degree - 1), power = complex_mul(lower, orbit.z);
        const double gain = degree * sqrt(complex_norm(lower));
        orbit.slope = complex_mul(complex_scale(lower, degree), orbit.slope);
        orbit.slope.re += drift;
        orbit.z = complex_add(power, orbit.c);
        orbit.bound = gain * orbit.bound + error_of_c +
                      unit * ((degree - 1) * rough_abs(power) + rough_abs(orbit.z));
        if (single)
            orbit.z32 = single_step(orbit.z32, orbit.c32, degree);

        watch.gain *= gain;
        watch.nearest = norm < watch.nearest ? norm : watch.nearest;
        if (is_attracted(&watch, orbit.z) || is_trapped(power_trap(plan), &orbit, single))
            return result(0, 1, 0, n);
        if ((n & (n + 1)) == 0)
            watch = (Watch){orbit.z, 1, 1};
    }
}
