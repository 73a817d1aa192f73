/*
 * libfatou: fractals into memory or files, on the GPU or the CPU.
 *
 * Scenes and renderers are set by name and text, with the options of the fatou program, so this
 * interface stays the same as they grow. A function that can fail returns FATOU_OK, or else fills
 * in `error` where that is not NULL. No other pointer may be NULL unless its function says so.
 */
#ifndef FATOU_FATOU_H
#define FATOU_FATOU_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define FATOU_API __attribute__((visibility("default")))

typedef enum FatouStatus {
    FATOU_OK = 0,
    FATOU_FAILED = 1,    /* a device, the disk or memory failed */
    FATOU_BAD_INPUT = 2, /* an option, a file or a path was refused */
    FATOU_CANCELLED = 3, /* only with a FatouWatch */
} FatouStatus;

typedef struct FatouError {
    char message[1024];
} FatouError;

/* What to draw. Any threads may read one while none changes it. */
typedef struct FatouScene FatouScene;

/* What draws it. To be used and freed by the one thread that made it. */
typedef struct FatouRenderer FatouRenderer;

/* Such as "0.1.0". The library owns the text. */
FATOU_API const char *fatou_version(void);

/* The whole Mandelbrot set at 1920x1080. Never NULL; the caller frees it. */
FATOU_API FatouScene *fatou_scene_new(void);

/* Accepts NULL. */
FATOU_API void fatou_scene_free(FatouScene *scene);

/* Replaces the scene with a preset or with what a file holds. A failure changes nothing. */
FATOU_API FatouStatus fatou_scene_load(FatouScene *scene, const char *source, FatouError *error);

/* Sets an option, such as "radius" to "1e-30". A failure changes nothing. */
FATOU_API FatouStatus fatou_scene_set(FatouScene *scene, const char *name, const char *value,
                                      FatouError *error);

/* An option's value, for the caller to free(); NULL where there is no such option. */
FATOU_API char *fatou_scene_get(const FatouScene *scene, const char *name);

FATOU_API int fatou_scene_width(const FatouScene *scene);
FATOU_API int fatou_scene_height(const FatouScene *scene);

/* Never NULL; the caller frees it. It opens its device when it first draws. */
FATOU_API FatouRenderer *fatou_renderer_new(void);

/* Accepts NULL. */
FATOU_API void fatou_renderer_free(FatouRenderer *renderer);

/*
 * Sets "backend", "precision", "threads" or "device", which is looked for at the next drawing; ""
 * is the default device. A failure changes nothing.
 */
FATOU_API FatouStatus fatou_renderer_set(FatouRenderer *renderer, const char *name,
                                         const char *value, FatouError *error);

/*
 * Each of these blocks until the scene is drawn. It fails where the scene's options make no sense
 * together, where a back end set by name is not to be had, or where the target is too small.
 */

/* Writes a .png or .ppm. A failure leaves an existing file as it was. */
FATOU_API FatouStatus fatou_render_file(FatouRenderer *renderer, const FatouScene *scene,
                                        const char *path, FatouError *error);

/* Fills width * height * 3 of the `size` bytes with sRGB pixels, the top row first. */
FATOU_API FatouStatus fatou_render_rgb(FatouRenderer *renderer, const FatouScene *scene,
                                       uint8_t *pixels, size_t size, FatouError *error);

/* Fills width * height of the `length` entries with iteration counts; -1 is inside. */
FATOU_API FatouStatus fatou_render_counts(FatouRenderer *renderer, const FatouScene *scene,
                                          int32_t *counts, size_t length, FatouError *error);

/* A part of a scene's picture, in pixels from its top left corner. */
typedef struct FatouRegion {
    int x, y, width, height;
} FatouRegion;

/* As fatou_render_rgb for a region, or for NULL the whole. Its pixels are those of the whole. */
FATOU_API FatouStatus fatou_render_region(FatouRenderer *renderer, const FatouScene *scene,
                                          const FatouRegion *region, uint8_t *pixels, size_t size,
                                          FatouError *error);

/*
 * Fills the `size` bytes with a number for each pixel of a region, or for NULL of the whole. The
 * fields are "count", "smooth", "distance", "root", "final", "period" and "multiplier".
 */
FATOU_API FatouStatus fatou_render_field(FatouRenderer *renderer, const FatouScene *scene,
                                         const char *field, const FatouRegion *region,
                                         void *numbers, size_t size, FatouError *error);

/* "i4" for int32_t, "f4" for float, "f8" for double, "c8" for two floats; NULL for no such field.
 */
FATOU_API const char *fatou_field_type(const char *field);

/* Sets the option "time" to that of a frame, from 0, in a film of so many frames. */
FATOU_API FatouStatus fatou_scene_seek(FatouScene *scene, int64_t frame, int64_t frames,
                                       FatouError *error);

/*
 * A line for each warning of the last fatou_scene_load or fatou_scene_set, or of the last drawing;
 * "" for none. The text lasts until the next such call.
 */
FATOU_API const char *fatou_scene_warnings(const FatouScene *scene);
FATOU_API const char *fatou_renderer_warnings(const FatouRenderer *renderer);

/* Follows and stops drawing from any thread. */
typedef struct FatouWatch FatouWatch;

/* Never NULL; the caller frees it, once no renderer has it. */
FATOU_API FatouWatch *fatou_watch_new(void);

/* Accepts NULL. */
FATOU_API void fatou_watch_free(FatouWatch *watch);

/* For the renderer's later drawing. NULL takes it away. */
FATOU_API void fatou_renderer_watch(FatouRenderer *renderer, FatouWatch *watch);

/* Drawing under this watch soon ends with FATOU_CANCELLED, now and later. Safe in a signal handler.
 */
FATOU_API void fatou_watch_cancel(FatouWatch *watch);

/* How much of the present stage is done, 0 to 1. `stage`, if not NULL, gets its name, or "". */
FATOU_API double fatou_watch_progress(const FatouWatch *watch, const char **stage);

#ifdef __cplusplus
}
#endif

#endif
