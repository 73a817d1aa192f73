/*
 * What every back end does. A back end belongs to the thread that opened it. Its calls block, work
 * in bounded steps, and notice a cancelled Control within some tens of milliseconds.
 */
#pragma once

#include "base/image.h"
#include "color/coloring.h"
#include "plan/plan.h"

typedef enum BackendKind { BACKEND_AUTO, BACKEND_GPU, BACKEND_CPU, BACKEND_REFERENCE } BackendKind;

typedef struct BackendOptions {
    BackendKind kind;
    int threads;        /* 0: all processors */
    const char *simd;   /* the CPU level by name; NULL or "auto" takes the best */
    int tile;           /* samples along a side of a tile; 0 lets the back end choose */
    const char *device; /* the GPU by number or by part of its name; NULL takes the best */
} BackendOptions;

/* How a device's doubles compare with its floats. Slow is also what is assumed of an unknown card.
 */
typedef enum Doubles { DOUBLES_FAST, DOUBLES_SLOW, DOUBLES_EMULATED } Doubles;

typedef struct Backend Backend;

/* A field where its back end keeps it: in memory, or on the device. Back ends extend it. */
typedef struct Surface {
    int width, height;
    Detail detail;
} Surface;

/* Where work goes in a surface: sample (i, j) to (x + i * step, y + j * step). */
typedef struct Placement {
    Surface *surface;
    int x, y;
    int step; /* 1, or more to fill in between the samples of a coarser pass */
} Placement;

/* Functions that iterate advance the Control by one for each finished sample. */
typedef struct BackendOps {
    void (*close)(Backend *backend);

    Surface *(*surface_new)(Backend *backend, int width, int height, Detail detail, Error *error);
    void (*surface_free)(Backend *backend, Surface *surface);

    /* Moves the contents right by dx and down by dy. What that uncovers is undefined. */
    bool (*shift)(Backend *backend, Surface *surface, int dx, int dy, Error *error);

    bool (*iterate)(Backend *backend, const Plan *plan, Region region, Placement to,
                    Control *control, Error *error);

    /* Copies the top left of the surface, as much as `field` holds. */
    bool (*read)(Backend *backend, const Surface *surface, const Field *field, Error *error);

    /*
     * Pixel (i, j) of the image becomes the average in linear light of the colors of sample
     * (i * step, j * step) of each surface.
     */
    bool (*color)(Backend *backend, const Coloring *coloring, Surface *const *surfaces, int count,
                  int step, const Image *image, Error *error);

    /*
     * Optional: iterate and color all of the scene's samples in one pass, keeping no field, with
     * the same pixels as the two above. Not called for KERNEL_POINTS.
     */
    bool (*paint)(Backend *backend, const Plan *plan, const Coloring *coloring, Region region,
                  const Image *image, Control *control, Error *error);

    /*
     * Optional, all three or none: as `read` and `color`, but the target fills while later work
     * runs. It is complete once any later read or color, or `collect`, has succeeded, and must stay
     * until then or until `collect` has failed. The surfaces are free at once.
     */
    bool (*read_later)(Backend *backend, const Surface *surface, const Field *field, Error *error);
    bool (*color_later)(Backend *backend, const Coloring *coloring, Surface *const *surfaces,
                        int count, int step, const Image *image, Error *error);
    bool (*collect)(Backend *backend, Error *error);

    /* Optional: a hint to compile, in the background, what a plan of this still scene will need. */
    void (*anticipate)(Backend *backend, const Scene *scene, const PlanOptions *options);

    /* Optional: whether the device was reset. Its surfaces are then gone, and all work fails. */
    bool (*lost)(Backend *backend);
} BackendOps;

/* The first member of each back end's own struct. */
struct Backend {
    const BackendOps *ops;
    BackendKind kind;
    char device[160];    /* such as "AVX2, 2 threads" */
    bool software;       /* a gpu back end whose shaders run on the processor */
    Doubles doubles;     /* where they are emulated, a plan that needs them is refused */
    int max_side;        /* of a surface */
    Pool *pool;          /* its threads, which callers may borrow between calls */
    uint64_t iterations; /* executed for samples so far; idle lanes and redone steps not counted */
    bool overran;        /* see render/overrun.h */

    /* See render/recovery.h. */
    bool recovers;
    Backend *successor; /* works in its place since it was lost */
    Backend *spare;     /* a cpu, for plans that only it can draw; both are closed with it */
    BackendOptions reopening;
};

Backend *gpu_open(const BackendOptions *options, Error *error);
Backend *cpu_open(const BackendOptions *options, Error *error);
Backend *reference_open(const BackendOptions *options, Error *error);

/* A quick look, which loads no driver: false means that there is no hardware GPU to try. */
bool gpu_may_exist(void);
