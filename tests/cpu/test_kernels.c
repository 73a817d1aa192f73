/* The power and Newton kernels of every level that runs here, against the reference. */
#include "agreement.h"
#include "cpu/mirror.h"

enum { MOST_BACKENDS = 16 };

/* Each level with whole tiles on one thread, and with odd small tiles on several. */
static void open_levels(Backend **backends)
{
    for (int i = 0; cpu_level_names[i]; i++) {
        const char *name = cpu_level_names[i];
        if (!cpu_level_available(name)) {
            print_message("this processor lacks %s; cpu_foreign runs its source\n", name);
            continue;
        }
        *backends++ = test_backend((BackendOptions){BACKEND_CPU, 1, .simd = name});
        *backends++ = test_backend((BackendOptions){BACKEND_CPU, 3 + i, name, .tile = 7 + 6 * i});
    }
    *backends = NULL;
}

static void fixed_scenes_agree(UNUSED_STATE)
{
    Backend *backends[MOST_BACKENDS];
    open_levels(backends);
    assert_fixed_scenes_agree(backends);
    close_all(backends);
}

static void random_scenes_agree(UNUSED_STATE)
{
    Backend *backends[MOST_BACKENDS];
    open_levels(backends);
    assert_random_scenes_agree(backends, 400);
    close_all(backends);
}

/* The cusp, the neck, the bulb's far end and the root of the period-3 bulb: orbits creep there. */
static void shortcuts_change_no_count_at_the_boundary(UNUSED_STATE)
{
    const char *const places[] = {"0.25", "-0.75", "-1.25", "-0.125,0.649519",
                                  "-0.390541,0.586788"};
    Backend *backends[MOST_BACKENDS];
    open_levels(backends);
    for (int i = 0; i < COUNT_OF(places); i++) {
        Scene scene = test_scene(SETTINGS("size", "21x13", "iterations", "60000", "bailout", "2"));
        test_set(&scene, "center", "%s", places[i]);
        test_set(&scene, "radius", i == 0 ? "1e-4" : "0.008");
        assert_agreement(backends, &scene, PRECISION_F32);
        test_set(&scene, "radius", i == 0 ? "1e-8" : "2e-4");
        assert_agreement(backends, &scene, PRECISION_F64);
        scene_free(&scene);
    }
    close_all(backends);
}

static void long_orbits_agree_in_double(UNUSED_STATE)
{
    Backend *backends[MOST_BACKENDS];
    open_levels(backends);
    Scene scene = test_scene(SETTINGS(VIEW("-0.743643887037151,0.131825904205330", "1e-9"),
                                      "iterations", "5000", "size", "131x67"));
    assert_agreement(backends, &scene, PRECISION_F64);
    /* Limits within the stretch that the scouts find quiet, and just after it. */
    test_set(&scene, "size", "41x23");
    for (int limit = 985; limit < 1080; limit += 19) {
        test_set(&scene, "iterations", "%d", limit);
        test_set(&scene, "method", limit % 2 ? "escape" : "distance");
        assert_agreement(backends, &scene, PRECISION_F64);
    }
    scene_free(&scene);
    close_all(backends);
}

static void assert_proven_inside(const char *const *settings, uint64_t most_steps)
{
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    Scene scene = test_scene(settings);
    test_set(&scene, "size", "33x17");
    test_set(&scene, "iterations", "1000000");
    Field field = test_field(cpu, &scene, (PlanOptions){.precision = PRECISION_F64});
    for (int i = 0; i < 33 * 17; i++)
        assert_int_equal(field.count[i], COUNT_CYCLE);
    assert_in_range(cpu->iterations, 0, most_steps * 33 * 17);
    field_free(&field);
    scene_free(&scene);
    backend_close(cpu);
}

static void the_interior_is_proven_early(UNUSED_STATE)
{
    assert_proven_inside(SETTINGS(VIEW("-0.2", "0.2")), 0);
    assert_proven_inside(SETTINGS(VIEW("-1", "0.1")), 0);
    assert_proven_inside(SETTINGS(VIEW("-0.1226,0.7449", "0.02")), 1000);
    assert_proven_inside(SETTINGS(JULIA("-0.12+0.75i"), VIEW("0", "0.05")), 1000);
    assert_proven_inside(SETTINGS(NEWTON("z^3-2z+2"), VIEW("0", "0.02")), 100);
}

/* Where every sample escapes or arrives, the steps executed are the sum of the counts. */
static void iterations_are_counted_once(UNUSED_STATE)
{
    static Settings scenes[] = {
        {JULIA("0.26"), "center", "0.1,0.1", "iterations", "100000", "size", "67x40"},
        {NEWTON("z^3-1"), "iterations", "1000", "size", "67x40"}};
    for (int k = 0; k < COUNT_OF(scenes); k++) {
        Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
        Scene scene = test_scene(scenes[k]);
        Field field = test_field(cpu, &scene, (PlanOptions){.precision = PRECISION_F64});
        uint64_t sum = 0;
        for (int i = 0; i < 67 * 40; i++) {
            assert_true(field.count[i] >= 0);
            sum += (uint64_t)field.count[i];
        }
        assert_int_equal(cpu->iterations, sum);
        field_free(&field);
        scene_free(&scene);
        backend_close(cpu);
    }
}

/* Each scene but the mirrored ones breaks one condition of symmetry. */
static void only_symmetric_views_are_mirrored(UNUSED_STATE)
{
    static const struct {
        Mirror mirror;
        Settings settings;
    } cases[] = {
        {MIRROR_FLIP, {"center", "-0.7"}},
        {MIRROR_FLIP, {"function", "z^3+c", "start", "0.2"}},
        {MIRROR_FLIP, {JULIA("-1.3"), "center", "0.3"}},
        {MIRROR_TURN, {JULIA("-0.8+0.156i"), "rotate", "20", "stretch", "1.5"}},
        {MIRROR_TURN, {JULIA("0.6+0.55i"), "function", "z^4+c"}},
        {MIRROR_NONE, {"center", "-0.7,1e-9"}},
        {MIRROR_NONE, {"start", "0.2i"}},
        {MIRROR_NONE, {"center", "0", "rotate", "20"}},
        {MIRROR_NONE, {"method", "distance"}},
        {MIRROR_NONE, {JULIA("-0.8+0.156i"), "center", "1e-9"}},
        {MIRROR_NONE, {JULIA("0.4+0.1i"), "function", "z^3+c"}},
    };
    Error error;
    Backend *backends[MOST_BACKENDS];
    open_levels(backends);
    for (int i = 0; i < 2 * COUNT_OF(cases); i++) {
        Scene scene = test_scene(cases[i / 2].settings);
        test_set(&scene, "size", i % 2 ? "150x61" : "51x40");
        test_set(&scene, "iterations", "200");
        Plan *plan = plan_new(&scene, &(PlanOptions){0}, NULL, &error);
        assert_ok(plan, &error);
        const Region whole = plan_region(plan);
        assert_int_equal(mirror_of(plan, whole), cases[i / 2].mirror);
        assert_int_equal(mirror_of(plan, region_part(whole, 0, 1, 51, 39)), MIRROR_NONE);
        assert_int_equal(mirror_of(plan, region_sample(whole, 1, 4)), MIRROR_NONE);
        assert_agreement(backends, &scene, PRECISION_F32);
        assert_agreement(backends, &scene, PRECISION_F64);
        plan_free(plan);
        scene_free(&scene);
    }
    close_all(backends);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fixed_scenes_agree),
        cmocka_unit_test(random_scenes_agree),
        cmocka_unit_test(shortcuts_change_no_count_at_the_boundary),
        cmocka_unit_test(long_orbits_agree_in_double),
        cmocka_unit_test(the_interior_is_proven_early),
        cmocka_unit_test(iterations_are_counted_once),
        cmocka_unit_test(only_symmetric_views_are_mirrored),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
