/*
 * One sample of deep/power.h, for all that vectors do not do: skips, numbers beyond the range
 * of doubles, and endings.
 */
#pragma once

#include "deep/power.h"
#include "plan/smooth.h"

/* A sample's state is first marked, for the test of cycles, after this many moves. */
enum { FIRST_MARK = 256 };

typedef struct Walker {
    int32_t n, at;
    Scaled delta, slope, dc;
    int32_t mark_at;
    Scaled mark;
    int64_t moves, due; /* steps and skips so far, and when the next mark is made */
} Walker;

/* What is the same for all samples. */
typedef struct Course {
    const Plan *plan;
    const DeepPowerTables *tables;
    Scaled dpixel;
    bool distance;
} Course;

static inline Course course_new(const Plan *plan)
{
    const DeepPowerTables *tables = deep_power_tables(plan);
    const Scaled pixel = {tables->grid.pixel, 0, tables->grid.exponent};
    return (Course){plan, tables, plan->julia ? SCALED_ZERO : pixel,
                    plan->detail == DETAIL_DISTANCE};
}

static inline Walker walker_new(const Course *course, const Region *region, int i, int j)
{
    const Plan *plan = course->plan;
    const DeepGrid *grid = &course->tables->grid;
    const Scaled offset = scaled_make(deep_offset(plan, grid, region, i, j), grid->exponent);
    return (Walker){
        .at = course->tables->start,
        .delta = plan->julia ? offset : SCALED_ZERO,
        .slope = plan->julia ? (Scaled){grid->pixel, 0, grid->exponent} : SCALED_ZERO,
        .dc = plan->julia ? SCALED_ZERO : offset,
        .due = FIRST_MARK,
        .mark_at = -1,
        .mark = SCALED_HUGE,
    };
}

/* The steps that it may take before its next mark or the limit. */
static inline int64_t walker_leeway(const Course *course, const Walker *walker)
{
    const int64_t left = course->plan->iterations - walker->n;
    return walker->due - walker->moves < left ? walker->due - walker->moves : left;
}

static inline bool walker_escaped(const Course *course, const Walker *walker, double norm)
{
    const DeepPowerTables *tables = course->tables;
    if (norm < tables->near_escape)
        return false;
    const Scaled delta = walker->delta;
    if (delta.exponent >= tables->fine)
        return !(norm <= course->plan->escape);
    const OrbitPoint *point = &tables->points[walker->at];
    const double dot = 2 * (point->z.re * delta.re + point->z.im * delta.im);
    const Scaled growth = scaled_add(
        scaled_make((Complex){dot, 0}, point->z_exponent + delta.exponent), scaled_norm(delta));
    return scaled_sub(growth, orbit_point_gap(point)).re > 0;
}

static inline Sample walker_sample(const Course *course, const Walker *walker, Scaled z,
                                   double norm)
{
    const float log_norm = log2_double(norm);
    Sample sample = {.count = walker->n, .fraction = escape_fraction(course->plan, log_norm)};
    if (course->distance) {
        const Complex ratio = scaled_to_complex(scaled_div(z, walker->slope));
        const float log_modulus = log_norm * 0.34657359F; /* ln 2 / 2 */
        const float a = (float)ratio.re * log_modulus, b = (float)ratio.im * log_modulus;
        if (fabsf(a) + fabsf(b) < 1e18F) {
            sample.a = a;
            sample.b = b;
        }
    }
    return sample;
}

/* Brent's test, with marks a quarter apart so that a cycle is found soon after it begins. */
static inline bool walker_repeats(Walker *walker)
{
    const Scaled delta = walker->delta, mark = walker->mark;
    if (walker->at == walker->mark_at && delta.re == mark.re && delta.im == mark.im &&
        delta.exponent == mark.exponent)
        return true;
    if (walker->moves >= walker->due) {
        walker->due = walker->moves + walker->moves / 4;
        walker->mark = delta;
        walker->mark_at = walker->at;
    }
    return false;
}

/* `size` is the exponent of |delta|^2. NULL where no skip may be taken. */
static inline const Skip *choose_skip(const Course *course, int32_t at, int32_t n, int32_t size)
{
    const SkipChain chain = course->tables->chains[at];
    const int32_t left = course->plan->iterations - n;
    const Skip *skips = course->tables->skips.skips, *chosen = NULL;
    for (int32_t k = chain.first; k < chain.first + chain.count; k++) {
        if (size >= skips[k].reach || skips[k].length > left)
            break;
        chosen = &skips[k];
    }
    return chosen;
}

/* 1 + (first q + second r t) t: what a skip's higher terms make of delta, or of its slope. */
static inline Complex skip_bend(const Skip *skip, Complex t, double first, double second)
{
    const Complex rate =
        complex_add(complex_scale(skip->q, first), complex_scale(complex_mul(skip->r, t), second));
    const Complex change = complex_mul(rate, t);
    return (Complex){1 + change.re, change.im};
}

static inline Scaled scaled_skip(const Skip *skip, Scaled value, Complex bend, Scaled parameter)
{
    const Complex own = complex_mul(skip->a, complex_mul(scaled_mantissa(value), bend));
    const Complex driven = complex_mul(skip->b, scaled_mantissa(parameter));
    return scaled_add((Scaled){own.re, own.im, skip->a_exponent + value.exponent},
                      (Scaled){driven.re, driven.im, skip->b_exponent + parameter.exponent});
}

/* z^d - base^d, where z = base + delta. */
static inline Scaled scaled_difference(Scaled base, Scaled delta, Scaled z, int degree)
{
    Scaled difference = delta, power = base;
    for (int bit = (1 << (31 - __builtin_clz((unsigned)degree))) / 2; bit > 0; bit /= 2) {
        difference = scaled_mul(scaled_add(power, scaled_add(power, difference)), difference);
        power = scaled_mul(power, power);
        if (degree & bit) {
            difference = scaled_add(scaled_mul(difference, z), scaled_mul(power, delta));
            power = scaled_mul(power, base);
        }
    }
    return difference;
}

static inline void scaled_advance(const Course *course, Walker *walker, Scaled base, Scaled z)
{
    const int degree = course->plan->degree;
    const Skip *skip =
        choose_skip(course, walker->at, walker->n, scaled_norm(walker->delta).exponent);
    if (skip) {
        const Complex t = scaled_in_units(walker->delta, skip->reach >> 1);
        walker->delta = scaled_skip(skip, walker->delta, skip_bend(skip, t, 1, 1), walker->dc);
        if (course->distance)
            walker->slope =
                scaled_skip(skip, walker->slope, skip_bend(skip, t, 2, 3), course->dpixel);
    } else {
        walker->delta = scaled_add(scaled_difference(base, walker->delta, z, degree), walker->dc);
        if (course->distance) {
            const Scaled product = scaled_mul(scaled_power(z, degree - 1), walker->slope);
            walker->slope = scaled_add(scaled_scale(product, degree), course->dpixel);
        }
    }
    walker->at += skip ? skip->length : 1;
    walker->n += skip ? skip->length : 1;
    walker->moves++;
}

/* One whole round of the algorithm. True when that settles the sample. */
static inline bool walk_scaled(const Course *course, Walker *walker, Sample *sample)
{
    const DeepPowerTables *tables = course->tables;
    Scaled base = orbit_point_z(&tables->points[walker->at]);
    const Scaled z = scaled_add(base, walker->delta);
    const double norm = complex_norm(scaled_to_complex(z));
    if (walker_escaped(course, walker, norm)) {
        *sample = walker_sample(course, walker, z, norm);
        return true;
    }
    if (walker->delta.exponent < tables->floor)
        walker->delta = SCALED_ZERO;
    if (walker->n == course->plan->iterations || walker_repeats(walker)) {
        *sample = (Sample){.count = walker->n == course->plan->iterations ? COUNT_UNDECIDED
                                                                          : COUNT_CYCLE};
        return true;
    }

    const OrbitEnd *end = &tables->ends[walker->at >= tables->start];
    if (walker->at == end->last && end->again >= 0) {
        walker->at = end->again;
        base = orbit_point_z(&tables->points[walker->at]);
    }
    if (walker->at == end->last || !scaled_less(scaled_norm(walker->delta), scaled_norm(z))) {
        walker->delta = z;
        walker->at = 0;
        base = SCALED_ZERO;
    }
    scaled_advance(course, walker, base, z);
    return false;
}

/* Takes the best skip in doubles. False where there is none, or its result would underflow. */
static inline bool plain_skip(const Course *course, Walker *walker, Complex *delta, double size)
{
    const Skip *skip = choose_skip(course, walker->at, walker->n, exponent_of(size));
    if (!skip)
        return false;
    const Complex t = complex_scale(*delta, power_of_two(-(skip->reach >> 1)));
    const Complex own = complex_mul(skip->a, complex_mul(*delta, skip_bend(skip, t, 1, 1)));
    const Complex driven = complex_mul(skip->b, scaled_mantissa(walker->dc));
    const Complex next =
        complex_add(complex_scale(own, power_of_two(skip->a_exponent)),
                    complex_scale(driven, power_of_two(skip->b_exponent + walker->dc.exponent)));
    if (!(complex_extent(next) > 0x1p-900))
        return false;
    if (course->distance)
        walker->slope = scaled_skip(skip, walker->slope, skip_bend(skip, t, 2, 3), course->dpixel);
    *delta = next;
    walker->at += skip->length;
    walker->n += skip->length;
    return true;
}

/* A step of z^2 + c in doubles. */
static inline Complex plain_step(const Course *course, Walker *walker, Complex base, Complex delta,
                                 Complex z)
{
    if (course->distance)
        walker->slope = scaled_add(scaled_mul(scaled_make(z, 1), walker->slope), course->dpixel);
    walker->at++;
    walker->n++;
    return complex_add(complex_mul(complex_add(base, z), delta), scaled_to_complex(walker->dc));
}

/*
 * Rounds in doubles, for as long as skips alternate with single steps of z^2 + c. True if the
 * sample is then ready for vectors, and false if its next round needs walk_scaled.
 */
static inline bool walk_plain(const Course *course, Walker *walker)
{
    const DeepPowerTables *tables = course->tables;
    if (2 * walker->delta.exponent + 3 < exponent_of(tables->plain))
        return false;
    const double mark = scaled_to_complex(walker->mark).re;
    Complex delta = scaled_to_complex(walker->delta);
    bool ready = false;
    for (bool landed = false;; walker->moves++) {
        const PlainPoint *point = &tables->plain_points[walker->at];
        const Complex z = complex_add(point->z, delta);
        const double norm = complex_norm(z), size = complex_norm(delta);
        const double least = norm < size ? norm : size;
        if (!(norm < tables->near_escape) || least < tables->plain || isinf(point->trigger) ||
            walker_leeway(course, walker) <= 0 || delta.re == mark)
            break;
        const bool rebases = !(norm > size + point->bias), triggered = least < point->trigger;
        if (triggered && !rebases) {
            landed = plain_skip(course, walker, &delta, size);
            if (!landed)
                break;
        } else if (course->plan->degree == 2 && (landed || triggered)) {
            walker->at = rebases ? 0 : walker->at;
            delta = rebases ? plain_step(course, walker, (Complex){0, 0}, z, z)
                            : plain_step(course, walker, point->z, delta, z);
            landed = false;
        } else {
            ready = !triggered;
            break;
        }
    }
    walker->delta = scaled_make(delta, 0);
    return ready;
}
