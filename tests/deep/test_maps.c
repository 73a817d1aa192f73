/* Any map by perturbation on the cpu, and what must not take that path. */
#include "base/memory.h"
#include "cpu/levels.h"
#include "support/deep.h"

static void hard_views(UNUSED_STATE)
{
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    for (const DeepView *view = deep_map_views; view->name; view++)
        deep_check_view(cpu, view, (PlanOptions){0});
    backend_close(cpu);
}

static Field draw(const Scene *scene, BackendOptions options)
{
    Backend *cpu = test_backend(options);
    const Field field = test_field(cpu, scene, (PlanOptions){0});
    backend_close(cpu);
    return field;
}

static void no_pixel_depends_on_tiles_or_vectors(UNUSED_STATE)
{
    for (const DeepView *view = deep_map_views; view->name; view++) {
        Scene scene = test_scene(view->settings);
        test_set(&scene, "size", "37x21");
        scene.iterations = scene.iterations ? scene.iterations : 2000;
        Field want = draw(&scene, (BackendOptions){.kind = BACKEND_CPU, .threads = 1});
        Field got =
            draw(&scene, (BackendOptions){BACKEND_CPU, .tile = 3, .simd = cpu_level_names[0]});
        for (int k = 0; k < want.width * want.height; k++) {
            Sample is = field_get(&got, k % want.width, k / want.width);
            Sample should = field_get(&want, k % want.width, k / want.width);
            assert_memory_equal(&is, &should, sizeof is);
        }
        field_free(&want);
        field_free(&got);
        scene_free(&scene);
    }
}

static Plan *try_plan(const char *const *settings, const char *radius, Error *error)
{
    Scene scene = test_scene(settings);
    test_set(&scene, "radius", "%s", radius);
    test_set(&scene, "size", "32x18");
    test_set(&scene, "iterations", "60");
    Plan *plan = plan_new(&scene, &(PlanOptions){0}, NULL, error);
    scene_free(&scene);
    return plan;
}

static void assert_stops(const char *const *settings, const char *cause)
{
    Error error;
    Plan *plan = try_plan(settings, "1e-30", &error);
    assert_ok(plan, &error);
    assert_false(plan_is_deep(plan));
    plan_free(plan);
    assert_refused(try_plan(settings, "1e-400", &error), &error, cause);
    assert_refused(NULL, &error, "the radius must be at least 1e-");
}

static void what_cannot_go_deep_says_why_and_where_it_stops(UNUSED_STATE)
{
    assert_stops(SETTINGS("function", "z^2+c+prev/2", "center", "1"), "prev");
    assert_stops(SETTINGS("function", "z^2+c until re(z)>3", "center", "1"), "ending");
    assert_stops(SETTINGS("function", "z^2+c then z^2.5+c", "center", "1"), "not whole");
    assert_stops(SETTINGS("function", "z^2+abs(z)+c", "center", "1"), "abs of a complex");
    assert_stops(SETTINGS("function", "re(z)>1 ? z^2+c : z^3+c", "center", "1"), "condition");
    assert_stops(SETTINGS("function", "z^2+z+c", "center", "1", "method", "final"), "last points");
}

/* The first lies on a pole of f, and the second across the cut of its start. */
static void views_that_perturbation_would_spoil_take_a_wide_type(UNUSED_STATE)
{
    const char *const *const views[] = {
        SETTINGS("fractal", "newton", "function", "z^3+1/z+1", "center", "0"),
        SETTINGS("function", "z^2+z+c", "start", "sqrt(c)", "center", "-2")};
    for (int k = 0; k < COUNT_OF(views); k++) {
        Error error;
        Plan *plan = try_plan(views[k], "1e-30", &error);
        assert_ok(plan, &error);
        assert_false(plan_is_deep(plan));
        plan_free(plan);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hard_views),
        cmocka_unit_test(no_pixel_depends_on_tiles_or_vectors),
        cmocka_unit_test(what_cannot_go_deep_says_why_and_where_it_stops),
        cmocka_unit_test(views_that_perturbation_would_spoil_take_a_wide_type),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
