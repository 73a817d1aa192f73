/* A film changes type between two frames unseen: nothing in a picture may depend on the type. */
#include <stdlib.h>

#include "base/memory.h"
#include "plan/ladders.h"
#include "plan/precision.h"
#include "support/scenes.h"

typedef struct Picture {
    Frame *frame;
    Field field;
    Image image;
} Picture;

/* With the limit and the bailout left to the program. A film gives frames a tone that it smooths.
 */
static Picture draw(Backend *backend, const Scene *scene, Precision precision, const Tone *tone)
{
    Error error;
    const FrameOptions options = {.plan.precision = precision, .tone = tone};
    Picture picture = {.frame = frame_new(backend, scene, &options, NULL, &error)};
    assert_ok(picture.frame, &error);
    const Plan *plan = picture.frame->plan;
    assert_ok(field_init(&picture.field, scene->width, scene->height, plan->detail, &error),
              &error);
    assert_ok(image_init(&picture.image, scene->width, scene->height, PIXELS_RGB8, &error), &error);
    assert_ok(render_both(backend, picture.frame, plan_region(plan), &picture.field, &picture.image,
                          NULL, &error),
              &error);
    return picture;
}

static void picture_free(Picture *picture)
{
    frame_free(picture->frame);
    field_free(&picture->field);
    image_free(&picture->image);
}

static bool pixels_differ(const Picture *a, const Picture *b, int x, int y)
{
    const Sample p = field_get(&a->field, x, y), q = field_get(&b->field, x, y);
    bool differ =
        public_count(p.count) != public_count(q.count) || fabsf(p.fraction - q.fraction) > 0.05F;
    if (a->frame->plan->detail != DETAIL_POINT) /* there the color tells */
        differ |= hypotf(p.a - q.a, p.b - q.b) > 0.01F * hypotf(q.a, q.b);
    for (int part = 0; part < 3; part++)
        differ |= abs(image_at(&a->image, x, y)[part] - image_at(&b->image, x, y)[part]) > 2;
    return differ;
}

static void assert_alike(const Picture *a, const Picture *b)
{
    const Plan *first = a->frame->plan, *second = b->frame->plan;
    int differing = 0;
    for (int y = 0; y < a->field.height; y++)
        for (int x = 0; x < a->field.width; x++)
            differing += pixels_differ(a, b, x, y);
    /* Those few are on the boundary, where the next frame's count is another in any type. */
    if (first->iterations != second->iterations || first->bailout != second->bailout ||
        first->scene.tolerance != second->scene.tolerance ||
        differing > a->field.width * a->field.height / 50)
        fail_msg("%s in %s and %s: limits %d and %d, bailouts %g and %g, %d pixels differ",
                 scene_function(&first->scene), precision_names[first->precision],
                 precision_names[second->precision], first->iterations, second->iterations,
                 first->bailout, second->bailout, differing);
}

static void every_rung_draws_the_same_picture(UNUSED_STATE)
{
    const char *const *const views[] = {
        SETTINGS("center", "-0.16+1.04i", "radius", "0.1", "method", "distance"),
        SETTINGS("fractal", "julia", "function", "z^5+c", "c", "0.7+0.7i"),
        SETTINGS("fractal", "newton"),
        SETTINGS("fractal", "newton", "function", "(z-1)^2(z^2+1)", "omega", "1.1"),
        SETTINGS("fractal", "newton", "function", "sin(z)", "center", "1.5", "radius", "0.5"),
        SETTINGS("fractal", "julia", "function", "z^2+c/z^2", "c", "0.3+0.1i", "method",
                 "distance"),
        SETTINGS("fractal", "julia", "function", "c*exp(z)", "c", "0.3", "center", "3",
                 "iterations", "40"),
        SETTINGS("fractal", "julia", "c", "-0.12+0.75i", "method", "final", "iterations", "100"),
    };
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    Backend *gpu = test_backend((BackendOptions){.kind = BACKEND_GPU});
    for (int k = 0; k < COUNT_OF(views); k++) {
        Scene scene = test_scene(views[k]);
        test_set(&scene, "size", "64x36");
        Picture model = draw(cpu, &scene, PRECISION_F64, NULL);
        for (int floats = 0; floats < 2; floats++) {
            for (const Precision *rung = ladder_of(model.frame->plan->kernel, floats) + floats;
                 *rung != PRECISION_AUTO; rung++) {
                if (scene.method == METHOD_FINAL && precision_perturbs(*rung))
                    continue; /* it has no such form, and auto passes on to the wide types */
                Picture picture = draw(floats ? gpu : cpu, &scene, *rung, &model.frame->tone);
                assert_alike(&picture, &model);
                picture_free(&picture);
            }
        }
        picture_free(&model);
        scene_free(&scene);
    }
    backend_close(gpu);
    backend_close(cpu);
}

/* The tuned kernel takes z^3 - 2c, and must draw it as the general path does. */
static void a_recast_function_looks_the_same(UNUSED_STATE)
{
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    Scene scene = test_scene(
        SETTINGS("fractal", "julia", "function", "z^3-2c", "c", "0.1-0.4i", "size", "64x36"));
    Picture tuned = draw(cpu, &scene, PRECISION_F64, NULL),
            general = draw(cpu, &scene, PRECISION_WIDE, NULL);
    assert_int_equal(tuned.frame->plan->kernel, KERNEL_POWER);
    assert_int_equal(general.frame->plan->kernel, KERNEL_FORMULA);
    assert_alike(&tuned, &general);
    picture_free(&tuned);
    picture_free(&general);
    scene_free(&scene);
    backend_close(cpu);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_rung_draws_the_same_picture),
        cmocka_unit_test(a_recast_function_looks_the_same),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
