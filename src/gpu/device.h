/* The gpu back end's own state, and the GL chores that its parts and its kernels share. */
#pragma once

#include "gpu/headless.h"
#include "gpu/programs.h"

enum {
    GPU_IMAGES = 8, /* units that any compute shader may use */
    /* llvmpipe silently ends loops after 65,535 trips in all; the rest is left for set-up. */
    GPU_LOOP_TRIPS = 60000,
};

/* From the driver. Tests lower them. */
typedef struct GpuLimits {
    size_t block; /* bytes in a storage block */
    int groups;   /* along an axis of a dispatch */
    int side;     /* of a texture */
    int texels;   /* of a buffer texture */
} GpuLimits;

typedef struct GpuBuffer {
    GLuint name;
    size_t size;
} GpuBuffer;

typedef struct GpuTable {
    GLuint texture;
    uint64_t serial; /* of the plan that it belongs to */
} GpuTable;

/* Count, fraction and, with detail, a and b, as the bits of an integer texture's channels. */
typedef struct GpuSurface {
    Surface base;
    GLuint texture;
} GpuSurface;

/* Where the host reads of a dispatch. */
typedef struct GpuReport {
    GpuBuffer copy; /* of its counters */
    GLuint timer;
} GpuReport;

/* Where texels go in memory: one of the two is all zeros. */
typedef struct GpuTarget {
    Image image;
    Field field;
    size_t texel_size;
} GpuTarget;

typedef struct Gpu {
    Backend base;
    Headless headless; /* all NULL on a context that someone else owns */
    GpuLimits limits;
    double slice; /* how long a dispatch should take, in seconds */
    int tile;     /* if not 0, a dispatch holds at most a square of this side */

    double patience; /* seconds after which a fence is taken never to signal */
    int64_t waits;
    bool lost, hung; /* it was reset; or it does not answer, and closing would block */

    Programs *programs;
    GpuProgram *program; /* the one in use */
    Headless compiler;   /* the context lent to `programs` by a headless back end */

    GpuTable tables[GPU_IMAGES]; /* of gpu/texels.h, by unit */
    GpuBuffer states[2], counters, backlog;
    GpuReport reports[SCHEDULE_MOST_IN_FLIGHT];
    GpuBuffer pixels; /* on their way to `target`, while there is a fence */
    GpuTarget target;
    GLsync pixels_ready;
    GLuint framebuffer;
    GpuBuffer palette, shade, encoding;
} Gpu;

/* Makes the back end's context current. Each of its operations starts with this. */
bool gpu_enter(Gpu *gpu, Error *error);

/* Links a compute shader, unless that variant is cached, and makes it gpu->program. */
bool gpu_use(Gpu *gpu, const ShaderSource *source, Error *error);

/* The same, but waiting for the compiler can be cancelled where it has a thread of its own. */
bool gpu_use_watched(Gpu *gpu, const ShaderSource *source, const Control *control, Error *error);

/* A uniform's location in gpu->program, for glUniform, which ignores one that is absent. */
GLint gpu_uniform(const Gpu *gpu, const char *name);

/* Uniforms of real.glsl's types Real and Pair, rounded to float unless the plan uses doubles. */
bool gpu_uses_doubles(const Plan *plan);
void gpu_set_real(const Gpu *gpu, const Plan *plan, const char *name, double value);
void gpu_set_pairs(const Gpu *gpu, const Plan *plan, const char *name, const Complex *values,
                   int count);

/* Binds a buffer of at least `size` bytes. Its contents are lost if it has to grow. */
void gpu_reserve(GpuBuffer *buffer, GLenum target, size_t size, GLenum usage);

/* The same for a storage block. */
void gpu_bind_buffer(GpuBuffer *buffer, int binding, size_t size);

/* Points target.glsl's store_sample at a placement. */
void gpu_bind_target(const Gpu *gpu, const Placement *to);

/* Reports a reset, and else any GL error. What was read from the device counts only after this. */
bool gpu_check(Gpu *gpu, Error *error);

/* Gives the device up as reset, and is false. */
bool gpu_lose(Gpu *gpu, Error *error);

/* Sends the commands so far to the device, and returns a fence behind them, to delete. */
GLsync gpu_fence(void);

/* Wait for a fence, and for all commands so far. Both fail on a reset, and on any GL error. */
bool gpu_await(Gpu *gpu, GLsync fence, const Control *control, Error *error);
bool gpu_finish(Gpu *gpu, Error *error);

/* A texture of at least this size, which is below limits.side, for the caller to delete. */
GLuint gpu_texture_new(GLenum format, int width, int height);

/* Reads `height` rows from row `y` of a texture that shaders wrote, tightly packed. */
void gpu_texture_read(const Gpu *gpu, GLuint texture, int y, int width, int height, GLenum format,
                      GLenum type, void *pixels);
