/* Scenes, and their fields and pictures, in one call each. Any failure fails the test. */
#pragma once

#include "render/backends.h"
#include "render/render.h"
#include "support/check.h"

/* SETTINGS("fractal", "julia", "size", "33x17") */
#define SETTINGS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* The caller frees what these return: scene_free, backend_close, field_free, image_free. */
Scene test_scene(const char *const *settings);
Backend *test_backend(BackendOptions options);
Field test_field(Backend *backend, const Scene *scene, PlanOptions options);
Image test_image(Backend *backend, const Scene *scene, PlanOptions options);

/* Whether a gpu back end divides and takes roots as C does, so that it can match to the last bit.
 */
bool test_gpu_is_exact(const Backend *gpu);

/* Sets an option from a format. */
void test_set(Scene *scene, const char *name, const char *format, ...) PRINTF_LIKE(3, 4);

/* How many public counts differ. The first few are printed. */
int count_differences(const Field *got, const Field *want);

/* The largest difference in any channel of any pixel. */
int image_difference(const Image *got, const Image *want);
