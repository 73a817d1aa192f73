/* Whatever number type precision auto takes, the counts are those of direct iteration in MPFR. */
#include "base/memory.h"
#include "support/deep.h"

/*
 * Precision auto, from floats through doubles to perturbation, and on past where squares of deltas,
 * and then deltas, leave the range of doubles. Returns a bit for each precision that was chosen.
 */
static unsigned sweep(const char *const *settings)
{
    static const int decades[] = {0,  1,  2,   4,   6,   8,   9,   10,  11,  12,  14,  16,
                                  20, 60, 118, 122, 135, 152, 156, 162, 270, 304, 309, 325};
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    Scene scene = test_scene(settings);
    test_set(&scene, "size", "320x180");
    test_set(&scene, "iterations", "4000");
    unsigned seen = 0;
    for (int k = 0; k < COUNT_OF(decades); k++) {
        test_set(&scene, "radius", "1e-%d", decades[k]);
        const DeepTally tally = deep_check(cpu, &scene, (PlanOptions){0}, 12);
        if (tally.wrong > 0 || tally.least >= tally.most)
            fail_msg("at 1e-%d, %d are wrong, and counts are %d to %d", decades[k], tally.wrong,
                     tally.least, tally.most);
        Error error;
        Plan *plan = plan_new(&scene, &(PlanOptions){.direct = true}, NULL, &error);
        assert_ok(plan, &error);
        seen |= 1U << plan->precision;
        plan_free(plan);
    }
    scene_free(&scene);
    backend_close(cpu);
    return seen;
}

static void one_center_through_every_number_type(UNUSED_STATE)
{
    const unsigned all = 1U << PRECISION_F32 | 1U << PRECISION_F64 | 1U << PRECISION_DEEP;
    assert_int_equal(sweep(SETTINGS("center", "i")), all);
    assert_int_equal(
        sweep(SETTINGS("fractal", "julia", "c", "i", "center", "0")) | 1U << PRECISION_F32, all);
    assert_int_equal(sweep(SETTINGS("fractal", "newton", "function", "z^2+1", "center", "0.3")),
                     all);
}

/* Doubles could hold these coordinates, but not what the map makes of them. */
static void squeezed_views_go_deep_early(UNUSED_STATE)
{
    const char *const *const views[] = {
        SETTINGS("fractal", "julia", "c", "i", "center", "0"),
        SETTINGS("fractal", "newton", "function", "z^3-3z+3", "center", "0"),
        SETTINGS("fractal", "newton", "function", "(z-1)^4-1", "center", "1"),
    };
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    for (int k = 0; k < COUNT_OF(views); k++) {
        Scene scene = test_scene(views[k]);
        test_set(&scene, "size", "320x180");
        test_set(&scene, "iterations", "1000");
        for (int decades = 2; decades <= 10; decades += 2) {
            test_set(&scene, "radius", "1e-%d", decades);
            const DeepTally tally = deep_check(cpu, &scene, (PlanOptions){0}, 24);
            assert_int_equal(tally.wrong, 0);
            assert_true(tally.least < tally.most);
        }
        scene_free(&scene);
    }
    backend_close(cpu);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_center_through_every_number_type),
        cmocka_unit_test(squeezed_views_go_deep_early),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
