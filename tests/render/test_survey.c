#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "cpu/levels.h"
#include "deep/deep.h"
#include "render/survey.h"
#include "support/scenes.h"

static Survey survey_with(Backend *backend, PlanOptions options, const char *const *settings)
{
    Scene scene = test_scene(settings);
    Survey survey;
    Error error;
    assert_ok(survey_scene(backend, &scene, &options, &survey, NULL, &error), &error);
    plan_free(survey.plan);
    scene_free(&scene);
    return survey;
}

static Survey survey_of(const char *const *settings)
{
    return survey_with(NULL, (PlanOptions){0}, settings);
}

/* The picture under the automatic limit: the share of it that is drawn as inside, and its note. */
typedef struct Drawn {
    double inside;
    char note[sizeof(Plan){0}.note];
} Drawn;

static Drawn drawn(const char *const *settings)
{
    Error error;
    Field field;
    Scene scene = test_scene(settings);
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    Frame *frame = frame_new(cpu, &scene, &(FrameOptions){.field_only = true}, NULL, &error);
    assert_ok(frame && field_init(&field, scene.width, scene.height, frame->plan->detail, &error) &&
                  render_field(cpu, frame->plan, plan_region(frame->plan), &field, NULL, &error),
              &error);
    Drawn result = {0};
    for (int k = 0; k < scene.width * scene.height; k++)
        result.inside += (double)(field.count[k] < 0) / (scene.width * scene.height);
    memcpy(result.note, frame->plan->note, sizeof result.note);
    field_free(&field);
    frame_free(frame);
    backend_close(cpu);
    scene_free(&scene);
    return result;
}

/* At -0.75 + ei the count is pi / e. */
static void the_limit_and_tone_follow_the_counts_in_view(UNUSED_STATE)
{
    const Survey survey =
        survey_of(SETTINGS("center", "-0.75+0.0003i", "radius", "1e-10", "size", "32x18"));
    assert_near(survey.tone.low, M_PI / 0.0003, 10);
    assert_in_range(survey.iterations, 2 * 10472, 16 * 10472);
}

static void a_given_limit_is_kept(UNUSED_STATE)
{
    assert_int_equal(survey_of(SETTINGS("iterations", "37")).iterations, 37);
}

/* Orbits in a Siegel disc neither escape nor repeat. */
static void a_view_where_nothing_escapes_keeps_a_low_limit(UNUSED_STATE)
{
    assert_int_equal(survey_of(SETTINGS("center", "0", "radius", "0.01")).iterations, 1000);
    assert_int_equal(
        survey_of(SETTINGS("fractal", "julia", "c", "-0.390540870218400-0.586787907346969i",
                           "center", "-0.368684439-0.337745147i", "radius", "0.01", "size", "16x9"))
            .iterations,
        1000);
}

/*
 * Beyond c = 1/4 a Julia set has no inside, but at 1/4 + e a quarter of the view waits pi / sqrt(e)
 * steps in a gate, and nothing escapes meanwhile. z^2 + z + e is the same map, moved.
 */
static void samples_that_linger_are_waited_for(UNUSED_STATE)
{
#define GATE "fractal", "julia", "size", "64x36"
    const char *const *const scenes[] = {
        SETTINGS(GATE, "c", "0.250001"),
        SETTINGS(GATE, "c", "0.25000001"),
        SETTINGS(GATE, "c", "0.2500000004"),
        SETTINGS(GATE, "c", "0.25000001", "center", "0.5", "radius", "0.02"),
        SETTINGS(GATE, "c", "1e-8", "function", "z^2+z+c"),
    };
    for (int k = 0; k < COUNT_OF(scenes); k++) {
        const Drawn picture = drawn(scenes[k]);
        if (picture.inside > 0.01 || picture.note[0])
            fail_msg("scene %d is %g inside: %s", k, picture.inside, picture.note);
    }
}

/* Every count is near pi / 2e-6, and the reference orbit all but stands still until then. */
static void a_deep_view_waits_for_its_reference_orbit(UNUSED_STATE)
{
    const Drawn picture =
        drawn(SETTINGS("center", "-0.75+2e-6i", "radius", "1e-30", "size", "8x5"));
    assert_near(picture.inside, 0, 0);
    assert_string_equal(picture.note, "");
}

static void what_is_left_undecided_is_reported(UNUSED_STATE)
{
    /* Counts there are near pi / 3e-8. */
    Drawn picture = drawn(SETTINGS("center", "-0.75+3e-8i", "radius", "1e-9", "size", "3x3"));
    assert_non_null(strstr(picture.note, "about 100% of the pixels"));

    /* The inside of this set is a Siegel disc and its preimages. */
    picture = drawn(SETTINGS("fractal", "julia", "c", "-0.390540870218400-0.586787907346969i",
                             "size", "64x36"));
    assert_non_null(strstr(picture.note, "about "));
    assert_near(strtod(strstr(picture.note, "about ") + 6, NULL), 100 * picture.inside, 5);

    assert_string_equal(drawn(SETTINGS("center", "0", "radius", "0.01", "size", "9x5")).note, "");
}

static void ordinary_views_are_not_searched_far(UNUSED_STATE)
{
    const char *const *const scenes[] = {SETTINGS("fractal", "mandelbrot"),
                                         SETTINGS("fractal", "julia", "c", "-0.1226+0.7449i"),
                                         SETTINGS("fractal", "newton", "function", "z^3-2z+2")};
    for (int k = 0; k < COUNT_OF(scenes); k++) {
        const Survey survey = survey_of(scenes[k]);
        assert_int_equal(survey.iterations, 1000);
        assert_in_range(survey.search.searched, 1000, 16000);
    }
}

static void limit_and_tone_do_not_depend_on_the_back_end(UNUSED_STATE)
{
    const char *const *const scenes[] = {
        SETTINGS("center", "-0.743643887037151+0.131825904205330i", "radius", "1e-7"),
        SETTINGS("center", "-1.7548776662466927", "radius", "0.02"),
        SETTINGS("center", "-1.99999999999871", "radius", "1e-14"),
    };
    Backend *other = test_backend(
        (BackendOptions){.kind = BACKEND_CPU, .threads = 3, .simd = cpu_level_names[0], .tile = 5});
    for (int k = 0; k < COUNT_OF(scenes); k++) {
        const Survey want = survey_of(scenes[k]);
        const Survey got = survey_with(other, (PlanOptions){.floats_only = true}, scenes[k]);
        assert_int_equal(got.iterations, want.iterations);
        assert_near(got.tone.low, want.tone.low, 0);
        assert_near(got.tone.spread, want.tone.spread, 0);
    }
    backend_close(other);
}

static void a_plan_in_floats_shares_the_surveys_orbit(UNUSED_STATE)
{
    Error error;
    Survey first, second;
    Scene scene = test_scene(SETTINGS("center", "i", "radius", "1e-40", "size", "64x36"));
    PlanOptions options = {.floats_only = true};
    assert_ok(survey_scene(NULL, &scene, &options, &first, NULL, &error), &error);
    assert_int_equal(first.plan->precision, PRECISION_DEEP);
    options.previous = first.plan;
    assert_ok(survey_scene(NULL, &scene, &options, &second, NULL, &error), &error);
    options.previous = NULL;
    Plan *plan = survey_take_plan(&second, &scene, options, NULL, &error);
    assert_ok(plan, &error);
    assert_int_not_equal(plan->precision, PRECISION_DEEP);
    assert_true(deep_shares_orbit(plan, first.plan));
    plan_free(plan);
    plan_free(first.plan);
    scene_free(&scene);
}

static void the_tone_hardly_depends_on_the_size(UNUSED_STATE)
{
    const Tone small = survey_of(SETTINGS("size", "320x180")).tone;
    const Tone large = survey_of(SETTINGS("size", "32000x18000")).tone;
    assert_near(small.low, large.low, 0.1);
    assert_near(small.spread / large.spread, 1, 0.05);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_limit_and_tone_follow_the_counts_in_view),
        cmocka_unit_test(a_given_limit_is_kept),
        cmocka_unit_test(a_view_where_nothing_escapes_keeps_a_low_limit),
        cmocka_unit_test(samples_that_linger_are_waited_for),
        cmocka_unit_test(a_deep_view_waits_for_its_reference_orbit),
        cmocka_unit_test(what_is_left_undecided_is_reported),
        cmocka_unit_test(ordinary_views_are_not_searched_far),
        cmocka_unit_test(limit_and_tone_do_not_depend_on_the_back_end),
        cmocka_unit_test(a_plan_in_floats_shares_the_surveys_orbit),
        cmocka_unit_test(the_tone_hardly_depends_on_the_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
