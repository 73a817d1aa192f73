/*
 * What f32 and f64 lose on z^d + c. The orbit is followed as the kernels round it, and in a wider
 * type with its derivative. A running bound covers what the wider type loses as well.
 */
#include <float.h>

#include "plan/probe.h"
#include "plan/standard.h"
#include "plan/trap.h"

/* The error is taken to be at least this part of a bound that adds up every step's. */
#define KEPT_PART (LDBL_MANT_DIG >= DBL_MANT_DIG + 8 ? 0x1p-5 : 0.5)

/* An error this large, as a part of max(|z|, 1), is no longer a small move. */
#define SWAMPED 0.25

#define ALWAYS_INLINE __attribute__((always_inline)) static inline

/* z^degree + c in a complex type, by squaring and multiplying, as the kernels do. */
#define DEFINE_STEP(name, Pair)                                                                    \
    ALWAYS_INLINE Pair name(Pair z, Pair c, int degree)                                            \
    {                                                                                              \
        Pair w = z;                                                                                \
        for (int bit = 30 - __builtin_clz((unsigned)degree); bit >= 0; bit--) {                    \
            w = (Pair){w.re * w.re - w.im * w.im, 2 * (w.re * w.im)};                              \
            if (degree >> bit & 1)                                                                 \
                w = (Pair){w.re * z.re - w.im * z.im, w.re * z.im + w.im * z.re};                  \
        }                                                                                          \
        return (Pair){w.re + c.re, w.im + c.im};                                                   \
    }

typedef struct Single {
    float re, im;
} Single;

typedef struct Extended {
    long double re, im;
} Extended;

DEFINE_STEP(single_step, Single)
DEFINE_STEP(double_step, Complex)
DEFINE_STEP(extended_step, Extended)

typedef struct Orbit {
    Complex z, c;  /* z is the wider type's */
    Complex slope; /* dz / dpixel */
    double bound;  /* on the error of the plan's type */
    Single z32, c32;
    Complex z64;
    Extended z80, c80;

    /* Brent's search for a cycle: |dz / dmark|, and a bound on the second derivative. */
    Complex mark;
    double gain, curve;
} Orbit;

ALWAYS_INLINE double error_of(const Orbit *orbit, bool single)
{
    const Complex miss = single
                             ? (Complex){orbit->z32.re - orbit->z.re, orbit->z32.im - orbit->z.im}
                             : (Complex){(double)(orbit->z64.re - orbit->z80.re),
                                         (double)(orbit->z64.im - orbit->z80.im)};
    const double measured = sqrt(complex_norm(miss)), kept = KEPT_PART * orbit->bound;
    return measured < kept ? kept : measured;
}

/*
 * Whether the exact orbit and the rounded one are both in the plan's trap, or pass Kantorovich's
 * test for a fixed point of the steps since the mark.
 */
ALWAYS_INLINE bool is_attracted(const Orbit *orbit, const Trap *trap, bool single)
{
    if (trap_holds(trap, orbit->z) &&
        sqrt(complex_norm(complex_sub(orbit->z, trap->center))) + error_of(orbit, single) <
            sqrt(trap->norm))
        return true;
    const double gap = rough_abs(complex_sub(orbit->z, orbit->mark));
    const double room = (1 - orbit->gain) * (1 - orbit->gain) / 16;
    return gap < 0x1p-6 && gap * orbit->curve <= room && orbit->gain < 1 &&
           (gap + error_of(orbit, single)) * orbit->curve <= room;
}

ALWAYS_INLINE void advance(Orbit *orbit, int degree, bool single, double drift)
{
    const Complex z = orbit->z, none = {0, 0};
    const Complex lowest = degree > 2 ? double_step(z, none, degree - 2) : (Complex){1, 0};
    const Complex lower = degree > 2 ? complex_mul(lowest, z) : z;
    const double gain = degree * sqrt(complex_norm(lower));
    orbit->slope = complex_mul(complex_scale(lower, degree), orbit->slope);
    orbit->slope.re += drift;
    orbit->curve = gain * orbit->curve +
                   degree * (degree - 1) * rough_abs(lowest) * (orbit->gain * orbit->gain);
    orbit->gain *= gain;
    if (single) {
        orbit->z32 = single_step(orbit->z32, orbit->c32, degree);
        orbit->z = double_step(z, orbit->c, degree);
    } else {
        orbit->z64 = double_step(orbit->z64, orbit->c, degree);
        orbit->z80 = extended_step(orbit->z80, orbit->c80, degree);
        orbit->z = (Complex){(double)orbit->z80.re, (double)orbit->z80.im};
    }
    const double sizes = gain * rough_abs(z) / 2 + rough_abs(orbit->c) + rough_abs(orbit->z);
    orbit->bound = gain * orbit->bound + (single ? FLT_EPSILON : DBL_EPSILON) / 4 * sizes;
}

static double move_of(double error, double squared_rate)
{
    return fmin(error / fmax(sqrt(squared_rate), 1e-200), 1e100);
}

/* Counts a pixel, for an orbit that has escaped; else about one over the distance to the edge. */
static double slope_of(const Plan *plan, double norm, double squared_rate)
{
    const double size = sqrt(fmax(norm, 1));
    const double counts = norm > plan->escape ? log(fmax(size, 2)) * log(plan->degree) : 1;
    return isfinite(norm + squared_rate) ? sqrt(squared_rate) / (size * counts) : 0;
}

/* Whether the rounded orbit, after n steps, stays for good, or for far longer than that. */
static bool stays_inside(const Plan *plan, Orbit orbit, bool single, int32_t n)
{
    for (int64_t k = n; k <= plan->iterations && k < 16 * (int64_t)n + 4000; k++) {
        const Complex z = single ? (Complex){orbit.z32.re, orbit.z32.im} : orbit.z64;
        if (!(complex_norm(z) <= plan->escape))
            return false;
        if (single)
            orbit.z32 = single_step(orbit.z32, orbit.c32, plan->degree);
        else
            orbit.z64 = double_step(orbit.z64, orbit.c, plan->degree);
    }
    return true;
}

ALWAYS_INLINE Probe follow(const Plan *plan, Orbit orbit, int degree, bool single,
                           const Control *control)
{
    const double drift = plan->julia ? 0 : plan->grid.pixel;
    const Trap *trap = power_trap(plan);
    double widest = 0, error_then = 0; /* |slope|^2 at its greatest, or when the error swamped z */
    bool swamped = false;
    for (int32_t n = 0;; n++) {
        const double norm = complex_norm(orbit.z), size = norm > 1 ? norm : 1;
        const double width = complex_norm(orbit.slope), error = error_of(&orbit, single);
        const bool escaped = !(norm <= plan->escape),
                   swamps = !(error * error < SWAMPED * SWAMPED * size);
        if (!swamped && isfinite(norm + width) && (width > widest || swamps || escaped)) {
            widest = width;
            error_then = swamps ? fmin(error, sqrt(size)) : error;
            swamped = swamps;
        }
        const bool unstable = width * (STABLE_WITHIN * STABLE_WITHIN) > 16 * size;
        /* Where the wider type is swamped too, or the orbit stays, the rounded one may do anything.
         */
        if (swamped && (n == plan->iterations || orbit.bound > (single ? 0x1p28 : 0x1p10))) {
            const double move = move_of(error_then, widest);
            return (Probe){move, fmax(1 / move, slope_of(plan, norm, width)), n};
        }
        /* To be drawn as inside is as bad as a blot, however short the move. */
        if (escaped && swamped && stays_inside(plan, orbit, single, n))
            return (Probe){fmax(move_of(error_then, widest), 1),
                           fmax(slope_of(plan, norm, width), 1), n};
        if (escaped || unstable || n == plan->iterations)
            return (Probe){move_of(error_then, widest), slope_of(plan, norm, width), n};
        advance(&orbit, degree, single, drift);
        if (is_attracted(&orbit, trap, single) && n > 0)
            return (Probe){move_of(error_then, widest), 0, n};
        if ((n & (n + 1)) == 0) {
            orbit.mark = orbit.z;
            orbit.gain = 1;
            orbit.curve = 0;
        }
        if (n == LONGEST_PROBE || ((n & 0xFFFF) == 0xFFFF && control_cancelled(control))) {
            const double rate = fmax(width, 1e-200 * error * error);
            return probe_cut_short((Probe){move_of(error, rate), slope_of(plan, norm, rate), n},
                                   plan, n);
        }
    }
}

static long double extended_from(const Decimal *number)
{
    MPFR_DECL_INIT(value, LDBL_MANT_DIG);
    decimal_to_mpfr(value, number);
    return mpfr_get_ld(value, MPFR_RNDN);
}

static void start_extended(Orbit *orbit, const Plan *plan, double x, double y)
{
    const DecimalComplex *given = plan->julia ? &plan->scene.c : &plan->scene.start;
    const Extended fixed = {extended_from(&given->re), extended_from(&given->im)};
    const Complex center = plan->grid.center, offset = probe_offset(plan, x, y);
    const Extended point = {(long double)center.re + offset.re, (long double)center.im + offset.im};
    orbit->z64 = orbit->z;
    orbit->z80 = plan->julia ? point : fixed;
    orbit->c80 = plan->julia ? fixed : point;
}

Probe probe_power(const Plan *plan, double x, double y, const Control *control)
{
    const Complex point = probe_point(plan, x, y);
    const Complex z = plan->julia ? point : plan->start, c = plan->julia ? plan->c : point;
    const int degree = plan->degree;
    Orbit orbit = {z,
                   c,
                   {plan->julia ? plan->grid.pixel : 0, 0},
                   ldexp(rough_abs(z), -plan->bits),
                   .mark = z,
                   .gain = 1};
    Probe probe;
    if (plan->precision == PRECISION_F32) {
        /* |z|^2 just after escaping must be finite, for smooth color. */
        if (!(degree * log2(fmax(plan->bailout, fmax(rough_abs(z), rough_abs(c)))) < 63))
            return (Probe){.move = INFINITY};
        orbit.z32 = (Single){(float)z.re, (float)z.im};
        orbit.c32 = (Single){(float)c.re, (float)c.im};
        probe = degree == 2 ? follow(plan, orbit, 2, true, control)
                            : follow(plan, orbit, degree, true, control);
    } else {
        start_extended(&orbit, plan, x, y);
        probe = degree == 2 ? follow(plan, orbit, 2, false, control)
                            : follow(plan, orbit, degree, false, control);
    }
    probe.steps += 10;
    return probe;
}
