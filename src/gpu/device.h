/* The gpu back end's own state, and the GL chores that its parts and its kernels share. */
#pragma once

#include "gpu/headless.h"
#include "gpu/shader.h"

enum {
    GPU_PROGRAMS = 32, /* kept linked; the one unused for longest makes room */
    GPU_IMAGES = 8,    /* units that any compute shader may use */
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

typedef struct GpuProgram {
    char *key;
    GLuint name;
    uint64_t last_use;
    double rate; /* work a second, as measured by whoever dispatches it; 0 at first */
} GpuProgram;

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

typedef struct Gpu {
    Backend base;
    Headless headless; /* all NULL on a context that someone else owns */
    GpuLimits limits;
    double slice; /* how long a dispatch should take, in seconds */
    int tile;     /* if not 0, a dispatch holds at most a square of this side */

    GpuProgram programs[GPU_PROGRAMS];
    GpuProgram *program; /* the one in use */
    uint64_t uses;

    GpuTable tables[GPU_IMAGES]; /* of gpu/texels.h, by unit */
    GpuBuffer states[2], counters;
    uint64_t counted; /* of the iterations in `counters`, those already in base.iterations */
    GLuint framebuffer;
    GpuBuffer palette, shade, encoding;
} Gpu;

/* Makes the back end's context current. Each of its operations starts with this. */
bool gpu_enter(Gpu *gpu, Error *error);

/* Links a compute shader, unless that variant is cached, and makes it gpu->program. */
bool gpu_use(Gpu *gpu, const ShaderSource *source, Error *error);

/* A uniform's location in gpu->program, for glUniform, which ignores one that is absent. */
GLint gpu_uniform(const Gpu *gpu, const char *name);

/* Uniforms of real.glsl's types Real and Pair, rounded to float unless the plan uses doubles. */
bool gpu_uses_doubles(const Plan *plan);
void gpu_set_real(const Gpu *gpu, const Plan *plan, const char *name, double value);
void gpu_set_pairs(const Gpu *gpu, const Plan *plan, const char *name, const Complex *values,
                   int count);

/* Binds a storage block of at least `size` bytes. Its contents are lost if it has to grow. */
void gpu_bind_buffer(GpuBuffer *buffer, int binding, size_t size);

/* Points target.glsl's store_sample at a placement. */
void gpu_bind_target(const Gpu *gpu, const Placement *to);

/* Waits until the device is idle, and reports any GL error. */
bool gpu_wait(Error *error);

/* A texture of at least this size, which is below limits.side, for the caller to delete. */
GLuint gpu_texture_new(GLenum format, int width, int height);

/* Reads `height` rows from row `y` of a texture that shaders wrote, tightly packed. */
void gpu_texture_read(const Gpu *gpu, GLuint texture, int y, int width, int height, GLenum format,
                      GLenum type, void *pixels);
