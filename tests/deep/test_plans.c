/* Reference orbits as plans share, extend, end and refuse them; and what pixels may depend on. */
#include "base/memory.h"
#include "cpu/levels.h"
#include "deep/newton.h"
#include "deep/power.h"
#include "support/deep.h"

static const char *const *const fractals[] = {
    SETTINGS("method", "distance"),
    SETTINGS("function", "z^3+c", "start", "0.1"),
    SETTINGS("fractal", "julia", "c", "-1"),
    SETTINGS("fractal", "newton", "function", "z^3-2z+2"),
};

static Scene deep_scene(const char *const *settings)
{
    Scene scene = test_scene(settings);
    test_set(&scene, "size", "61x37");
    test_set(&scene, "iterations", "3000");
    deep_dive(&scene, 30, 1);
    return scene;
}

static Plan *make_plan(const Scene *scene, PlanOptions options)
{
    Error error;
    options.precision = PRECISION_DEEP;
    Plan *plan = plan_new(scene, &options, NULL, &error);
    assert_ok(plan, &error);
    return plan;
}

static Field draw(const Plan *plan, Region region, BackendOptions options, uint64_t *moves)
{
    Error error;
    Field field;
    options.kind = BACKEND_CPU;
    Backend *cpu = test_backend(options);
    assert_ok(field_init(&field, region.width, region.height, plan->detail, &error), &error);
    assert_ok(render_field(cpu, plan, region, &field, NULL, &error), &error);
    if (moves)
        *moves = cpu->iterations;
    backend_close(cpu);
    return field;
}

/* Frees the part. */
static void assert_part_of(Field part, Region region, const Field *whole)
{
    for (int j = 0; j < part.height; j++) {
        for (int i = 0; i < part.width; i++) {
            const Sample got = field_get(&part, i, j);
            const Sample want =
                field_get(whole, region.x + i * region.step, region.y + j * region.step);
            assert_memory_equal(&got, &want, sizeof got);
        }
    }
    field_free(&part);
}

static void assert_same_pixels(const Plan *a, const Plan *b)
{
    const Region all = plan_region(a);
    Field want = draw(a, all, (BackendOptions){0}, NULL);
    assert_part_of(draw(b, all, (BackendOptions){0}, NULL), all, &want);
    field_free(&want);
}

static void pixels_ignore_threads_tiles_regions_and_levels(UNUSED_STATE)
{
    for (int k = 0; k < COUNT_OF(fractals); k++) {
        Scene scene = deep_scene(fractals[k]);
        Plan *plan = make_plan(&scene, (PlanOptions){0});
        const Region all = plan_region(plan), sparse = {3, 2, 11, 7, .step = 5};
        Field want = draw(plan, all, (BackendOptions){.threads = 1}, NULL);
        assert_part_of(draw(plan, all, (BackendOptions){.threads = 3, .tile = 3}, NULL), all,
                       &want);
        assert_part_of(draw(plan, sparse, (BackendOptions){0}, NULL), sparse, &want);
        for (const char *const *level = cpu_level_names; *level; level++)
            if (cpu_level_available(*level))
                assert_part_of(draw(plan, all, (BackendOptions){.simd = *level}, NULL), all, &want);
        field_free(&want);
        plan_free(plan);
        scene_free(&scene);
    }
}

static void a_previous_plan_changes_no_pixel(UNUSED_STATE)
{
    for (int k = 0; k < COUNT_OF(fractals); k++) {
        Scene scene = deep_scene(fractals[k]);
        Plan *fresh = make_plan(&scene, (PlanOptions){0});
        scene.iterations = 20;
        Plan *brief = make_plan(&scene, (PlanOptions){0});
        Plan *cut = make_plan(&scene, (PlanOptions){.previous = fresh});
        scene.iterations = fresh->iterations;
        Plan *extended = make_plan(&scene, (PlanOptions){.previous = brief});
        assert_true(deep_shares_orbit(cut, fresh));
        assert_false(deep_shares_orbit(extended, brief));
        assert_same_pixels(cut, brief);
        plan_free(brief);
        assert_same_pixels(extended, fresh);
        plan_free(extended);
        plan_free(cut);
        plan_free(fresh);
        scene_free(&scene);
    }
}

static void a_frame_equals_the_still_with_its_bits(UNUSED_STATE)
{
    for (int k = 0; k < COUNT_OF(fractals); k++) {
        Scene scene = deep_scene(fractals[k]);
        Plan *deepest = make_plan(&scene, (PlanOptions){.orbit_bits = 300});
        test_set(&scene, "radius", "1e-20");
        Plan *frame = make_plan(&scene, (PlanOptions){.orbit_bits = 300, .previous = deepest});
        Plan *still = make_plan(&scene, (PlanOptions){.orbit_bits = 300});
        assert_true(deep_shares_orbit(frame, deepest));
        assert_same_pixels(frame, still);
        plan_free(still);
        plan_free(frame);
        plan_free(deepest);
        scene_free(&scene);
    }
}

static bool is_shared(const Scene *scene, const Plan *previous)
{
    Plan *plan = make_plan(scene, (PlanOptions){.previous = previous, .reuse_nearby = true});
    const bool shared = deep_shares_orbit(plan, previous);
    plan_free(plan);
    return shared;
}

/* Whether the reference is some other point than the scene's center. */
static bool is_reused(const Scene *scene, const Plan *previous, bool reuse_nearby)
{
    Plan *plan =
        make_plan(scene, (PlanOptions){.previous = previous, .reuse_nearby = reuse_nearby});
    const DeepGrid grid = plan->kernel == KERNEL_DEEP_POWER ? deep_power_tables(plan)->grid
                                                            : deep_newton_tables(plan)->grid;
    plan_free(plan);
    return complex_norm(grid.center) > 0;
}

static void a_nearby_orbit_serves_until_it_is_too_far(UNUSED_STATE)
{
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    for (int k = 0; k < COUNT_OF(fractals); k++) {
        Scene scene = deep_scene(fractals[k]);
        Plan *first = make_plan(&scene, (PlanOptions){.reuse_nearby = true});
        deep_dive(&scene, 3, 2);
        assert_true(is_reused(&scene, first, true));
        assert_false(is_reused(&scene, first, false));
        const PlanOptions options = {.previous = first, .reuse_nearby = true};
        const DeepTally tally = deep_check(cpu, &scene, options, 40);
        assert_int_equal(tally.wrong, 0);
        assert_true(tally.least < tally.most);
        deep_dive(&scene, 4, 2);
        assert_false(is_reused(&scene, first, true));
        plan_free(first);
        scene_free(&scene);
    }
    backend_close(cpu);
}

static void another_map_never_shares_an_orbit(UNUSED_STATE)
{
    static const char *const changes[][3] = {
        {"mandelbrot", "function", "z^3+c"},
        {"mandelbrot", "start", "0.1"},
        {"mandelbrot", "bailout", "3"},
        {"mandelbrot", "fractal", "julia"},
        {"julia", "c", "0.3"},
        {"newton", "omega", "2"},
        {"newton", "function", "z^3-2"},
    };
    for (int k = 0; k < COUNT_OF(changes); k++) {
        Scene scene = test_scene(SETTINGS("fractal", changes[k][0], "center", "i", "radius",
                                          "1e-30", "iterations", "500"));
        Plan *first = make_plan(&scene, (PlanOptions){0});
        assert_true(is_shared(&scene, first));
        test_set(&scene, changes[k][1], "%s", changes[k][2]);
        assert_false(is_shared(&scene, first));
        plan_free(first);
        scene_free(&scene);
    }
}

/* A view that holds a miniature, one inside a component, and one on a cycle that repels. */
static void the_inside_does_not_cost_the_limit(UNUSED_STATE)
{
    static const char *const views[][2] = {
        {"-6.0775702602817442510796e-21,1.00000000000000000000303263488477417019076", "5e-41"},
        {"-0.12,0.75", "1e-50"},
        {"i", "1e-50"},
    };
    for (int k = 0; k < COUNT_OF(views); k++) {
        Scene scene = test_scene(SETTINGS("center", views[k][0], "radius", views[k][1], "size",
                                          "16x12", "iterations", "2e9"));
        Plan *plan = make_plan(&scene, (PlanOptions){0});
        assert_in_range(deep_power_tables(plan)->count, 2, 5000);
        uint64_t moves;
        Field field = draw(plan, plan_region(plan), (BackendOptions){0}, &moves);
        for (int at = 0; at < 16 * 12; at++)
            assert_int_not_equal(field.count[at], COUNT_UNDECIDED);
        assert_in_range(moves, 1, 16 * 12 * 20000);
        field_free(&field);
        plan_free(plan);
        scene_free(&scene);
    }
}

static void only_a_neutral_orbit_stalls(UNUSED_STATE)
{
    static const char *const centers[] = {"0.25", "-0.75", "-1.9", "i"};
    for (int k = 0; k < COUNT_OF(centers); k++) {
        Scene scene =
            test_scene(SETTINGS("center", centers[k], "radius", "1e-300", "iterations", "70000"));
        Plan *plan = make_plan(&scene, (PlanOptions){0});
        assert_int_equal(deep_has_stalled(plan), k < 2);
        plan_free(plan);
        scene_free(&scene);
    }
}

static void what_cannot_fit_is_refused(UNUSED_STATE)
{
    Error error;
    Scene scene = test_scene(SETTINGS("fractal", "julia", "function", "z^8+c", "radius",
                                      "1e-9000000", "iterations", "2e9"));
    assert_refused(plan_new(&scene, &(PlanOptions){0}, NULL, &error), &error, "MB of memory");
    scene_free(&scene);
}

static void a_huge_limit_is_accepted_where_the_orbit_will_end(UNUSED_STATE)
{
    Scene scene = test_scene(SETTINGS("center", "i", "radius", "1e-20000", "iterations", "2e9"));
    Plan *plan = make_plan(&scene, (PlanOptions){0});
    assert_in_range(deep_power_tables(plan)->count, 50000, 60000);
    plan_free(plan);
    scene_free(&scene);
}

static void orbits_report_progress_and_can_be_cancelled(UNUSED_STATE)
{
    for (int k = 0; k < COUNT_OF(fractals); k++) {
        Error error;
        Control control = {0};
        Scene scene = deep_scene(fractals[k]);
        Plan *plan = plan_new(&scene, &(PlanOptions){0}, &control, &error);
        assert_ok(plan, &error);
        assert_string_equal(control.stage, "reference orbit");
        assert_true(control.done > 30);
        plan_free(plan);

        control.done = 0;
        control.cancelled = true;
        assert_null(plan_new(&scene, &(PlanOptions){0}, &control, &error));
        assert_int_equal(error.kind, ERROR_CANCELLED);
        assert_int_equal(control.done, 0);
        scene_free(&scene);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pixels_ignore_threads_tiles_regions_and_levels),
        cmocka_unit_test(a_previous_plan_changes_no_pixel),
        cmocka_unit_test(a_frame_equals_the_still_with_its_bits),
        cmocka_unit_test(a_nearby_orbit_serves_until_it_is_too_far),
        cmocka_unit_test(another_map_never_shares_an_orbit),
        cmocka_unit_test(the_inside_does_not_cost_the_limit),
        cmocka_unit_test(only_a_neutral_orbit_stalls),
        cmocka_unit_test(what_cannot_fit_is_refused),
        cmocka_unit_test(a_huge_limit_is_accepted_where_the_orbit_will_end),
        cmocka_unit_test(orbits_report_progress_and_can_be_cancelled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
