/* How to draw a still scene: the kernel, the number type and their tables. Back ends share it. */
#pragma once

#include "base/complex.h"
#include "base/control.h"
#include "base/field.h"
#include "base/pool.h"
#include "dynamics/basins.h"
#include "dynamics/start.h"
#include "formula/expr.h"
#include "plan/gather.h"

typedef enum Precision {
    PRECISION_AUTO,
    PRECISION_F32,
    PRECISION_F64,
    PRECISION_DEEP,    /* perturbation with deltas in double */
    PRECISION_DEEP32,  /* perturbation in pairs of floats */
    PRECISION_FLOATS,  /* as AUTO, but a gpu does no arithmetic in doubles */
    PRECISION_DELTA32, /* z^d + c by perturbation in single floats */
    PRECISION_WIDE,    /* any function, in more bits than a double has */
    PRECISION_WIDE32,  /* any function, in more bits than a float has, without doubles */
} Precision;

extern const char *const precision_names[];

typedef enum Kernel {
    KERNEL_POWER,       /* z^d + c */
    KERNEL_NEWTON,      /* Newton on a polynomial */
    KERNEL_DEEP_POWER,  /* z^d + c by perturbation */
    KERNEL_DEEP_NEWTON, /* Newton by perturbation */
    KERNEL_FORMULA,     /* any other function, and the methods final and sensitivity */
    KERNEL_POINTS,      /* points accumulated: inverse, cloud, sierpinski, walk */
    KERNEL_DEEP_MAP,    /* KERNEL_FORMULA by perturbation; only ever from plan_runner */
} Kernel;

typedef struct Plan Plan;
typedef struct Spots Spots;

typedef struct PlanOptions {
    Precision precision;
    Detail detail;     /* wanted in the field; DETAIL_NONE takes what the scene's picture needs */
    bool numbers;      /* the field is wanted for itself, and not for a picture */
    bool general;      /* use KERNEL_FORMULA even where a tuned kernel exists */
    bool floats_only;  /* AUTO takes no type that does arithmetic in doubles */
    bool for_gpu;      /* a gpu will run it, whose types cost otherwise */
    bool direct;       /* only the reference will run the plan: build no perturbation tables */
    bool draft;        /* it is shown only for a moment: spend less on choosing its type */
    bool best_effort;  /* where no type meets the standard, take the finest and say so in `note` */
    bool cpu_fallback; /* where floats_only leaves no type, take one with doubles: see cpu_only */
    Pool *pool;        /* threads for building tables, or NULL */

    /* An earlier plan, whose reference orbit is shared where that changes no pixel. */
    const Plan *previous;
    /* Share it also where it merely serves; pixels then depend on it, within the error bounds. */
    bool reuse_nearby;
    /* For a series of plans with one orbit: the most bits and iterations that any will need. */
    long orbit_bits;
    int32_t orbit_iterations;
} PlanOptions;

/*
 * The point of a sample, in the type T of the plan. Every back end computes exactly this, so that
 * a point depends neither on the back end nor on the tile that holds it:
 *
 *     u = (T)column + (T)(dx + 0.5 - W/2)        v = (T)row + (T)(dy + 0.5 - H/2)
 *     re = (T)center.re + ((T)rest.re + (u * (T)right.re + v * (T)down.re))       im likewise
 */
typedef struct Grid {
    int width, height;
    Complex center, rest; /* the center rounded to T, and what the rounding left over */
    Complex right, down;  /* one pixel along a row, and down a column */
    double pixel;         /* 2 * radius / H; with `right` and `down`, 0 beyond double's range */
} Grid;

/* Immutable once built, so any threads may share one. */
struct Plan {
    uint64_t serial; /* unique in the process: lets a back end keep what it uploaded */
    /* With values for an automatic tolerance and start. A finder other than Newton's is a julia. */
    Scene scene;
    Expr *function; /* as plan_parse gives it */
    Kernel kernel;
    Precision precision; /* never AUTO; FLOATS only for KERNEL_POINTS without doubles */
    int grade;           /* from 0: a type that comes in several sizes is finer at each */
    int grades;          /* how many sizes it has */
    int bits;            /* that one operation gets right, where samples are iterated directly */
    bool cpu_only;       /* it has doubles in spite of floats_only, so the cpu must draw it */
    Detail detail;
    Grid grid;
    int32_t iterations;
    bool julia; /* the sample is z0; otherwise it is c, and z0 is `start` */
    Complex c, start;

    int degree;     /* of z^d + c or of Newton's polynomial; 0 for other functions */
    double bailout; /* resolved */
    double escape;  /* bailout * bailout: z has escaped when !(x*x + y*y <= (T)escape) */
    bool monotone;  /* an orbit that has passed the bailout stays beyond it */

    /* The constants of plan/smooth.h. */
    float smooth_base, smooth_scale;

    /* Newton's roots, or the attracting cycle of `final`: each gets a color of its own. */
    int anchor_count;
    Complex anchors[POLYNOMIAL_MAX_DEGREE];
    struct NewtonFactors *factors; /* for Newton on a polynomial, whatever the kernel; else NULL */

    Gather gather;
    bool studies_inside; /* back ends hand the samples without a count to inside/fill.h */

    Basins basins; /* of a map whose orbits may also end by arriving */

    char start_note[START_NOTE_SIZE]; /* which critical point orbits start at, or empty */
    char note[200];                   /* a warning that the user should see, or empty */

    void *tables;        /* the kernel's own, described in its header under plan/ */
    struct DeepMap *map; /* besides, for KERNEL_FORMULA by perturbation */
};

/* The scene must not move, and its iteration limit must be set: render/frame.h sees to both. */
Plan *plan_new(const Scene *scene, const PlanOptions *options, Control *control, Error *error);
void plan_free(Plan *plan);

/* The map that the plan iterates, from its scene or from the one that it was made for. */
Expr *plan_parse(const Plan *plan, const Scene *scene, Error *error);

/* The kernel that builds and runs a plan. Perturbation changes nothing of what a formula means. */
static inline Kernel plan_runner(const Plan *plan)
{
    const bool perturbs = plan->precision == PRECISION_DEEP || plan->precision == PRECISION_DEEP32;
    return plan->kernel == KERNEL_FORMULA && perturbs ? KERNEL_DEEP_MAP : plan->kernel;
}

static inline bool plan_is_deep(const Plan *plan)
{
    return plan->kernel == KERNEL_DEEP_POWER || plan->kernel == KERNEL_DEEP_NEWTON ||
           plan_runner(plan) == KERNEL_DEEP_MAP;
}

/* Samples of a picture: sample (i, j) is column x + i * step, row y + j * step, moved by dx, dy. */
typedef struct Region {
    int x, y, width, height;
    int step;           /* 1 takes every pixel */
    float dx, dy;       /* from the pixel's center, in pixels; multiples of 1/256 */
    const Spots *spots; /* if not NULL, columns and rows are those of this list: plan/spots.h */
} Region;

Region plan_region(const Plan *plan);
Region region_part(Region region, int i, int j, int width, int height);

/* The region moved to sample `index` of a pixel's `samples`. Index 0 of an odd number is central.
 */
Region region_sample(Region region, int index, int samples);

/* Whether pixels get more samples where they need them, as render/adaptive.h decides. */
bool plan_adapts(const Plan *plan);

/* The samples that every pixel gets. */
int plan_samples(const Plan *plan);

/* The point of sample (i, j), by the formula above, for an f32 or f64 plan. */
Complex grid_point(const Grid *grid, Precision precision, const Region *region, int i, int j);
Complex plan_point(const Plan *plan, const Region *region, int i, int j);
