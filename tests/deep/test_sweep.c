/* What the cpu's deep kernel adds to perturbation: a miniature set's own plane, and proofs. */
#include <math.h>

#include "base/memory.h"
#include "cpu/levels.h"
#include "deep/renormal.h"
#include "support/deep.h"

/* Near the nucleus of a miniature set of period 55 and size 7e-41. */
#define NUCLEUS "-6.0775702602817442510796e-21,1.00000000000000000000303263488477417019076"
enum { PERIOD = 55 };

static const PlanOptions DEEP = {.precision = PRECISION_DEEP};

typedef struct Drawing {
    Field field;
    uint64_t moves;
} Drawing;

static Drawing draw(const Scene *scene, BackendOptions options)
{
    options.kind = BACKEND_CPU;
    Backend *cpu = test_backend(options);
    Drawing drawing = {test_field(cpu, scene, DEEP), 0};
    drawing.moves = cpu->iterations;
    backend_close(cpu);
    return drawing;
}

/*
 * A view of the point C of the miniature set, whose own radius is in the plane of C. That plane is
 * magnified by dz/dc at the period times the derivative from step 1 to there.
 */
static Scene miniature_view(Complex point, double radius, const char *method)
{
    Scene scene = test_scene(SETTINGS("center", NUCLEUS, "size", "48x32", "method", method));
    mpc_t c, z, rate, gain;
    mpc_ptr all[] = {c, z, rate, gain};
    for (int k = 0; k < COUNT_OF(all); k++) {
        mpc_init2(all[k], 256);
        mpc_set_ui(all[k], 1, MPC_RNDNN);
    }
    decimal_complex_to_mpc(c, &scene.center);
    mpc_set(z, c, MPC_RNDNN);
    for (int n = 1; n < PERIOD; n++) {
        mpc_mul(gain, gain, z, MPC_RNDNN);
        mpc_mul_2ui(gain, gain, 1, MPC_RNDNN);
        mpc_mul(rate, rate, z, MPC_RNDNN);
        mpc_mul_2ui(rate, rate, 1, MPC_RNDNN);
        mpc_add_ui(rate, rate, 1, MPC_RNDNN);
        mpc_sqr(z, z, MPC_RNDNN);
        mpc_add(z, z, c, MPC_RNDNN);
    }
    mpc_mul(z, z, gain, MPC_RNDNN); /* the C of NUCLEUS */
    mpc_mul(gain, gain, rate, MPC_RNDNN);
    mpc_set_d_d(rate, point.re, point.im, MPC_RNDNN);
    mpc_sub(z, rate, z, MPC_RNDNN);
    mpc_div(z, z, gain, MPC_RNDNN);
    mpc_add(c, c, z, MPC_RNDNN);
    decimal_from_mpfr(&scene.center.re, mpc_realref(c), 0);
    decimal_from_mpfr(&scene.center.im, mpc_imagref(c), 0);
    decimal_from_double(&scene.radius,
                        radius / complex_abs(scaled_to_complex(big_to_scaled(gain))));
    scene.iterations = 1200 * PERIOD;
    for (int k = 0; k < COUNT_OF(all); k++)
        mpc_clear(all[k]);
    return scene;
}

/* Its last point if samples follow an orbit in the miniature's plane, and 0 if they need none. */
static int32_t renormal_orbit(const Scene *scene)
{
    Error error;
    Plan *plan = plan_new(scene, &DEEP, NULL, &error);
    assert_ok(plan, &error);
    const Renormal *renormal = deep_power_tables(plan)->renormal;
    assert_non_null(renormal);
    assert_int_equal(renormal->period, PERIOD);
    const Route route = renormal->tables.routes[0];
    plan_free(plan);
    return route.again < 0 ? route.last : 0;
}

static void assert_ignores_tiles_and_levels(const Scene *scene)
{
    Drawing want = draw(scene, (BackendOptions){.threads = 1});
    int tile = 1;
    for (const char *const *level = cpu_level_names; *level; level++, tile += 6) {
        if (!cpu_level_available(*level))
            continue;
        Drawing got = draw(scene, (BackendOptions){.simd = *level, .tile = tile});
        for (int at = 0; at < scene->width * scene->height; at++) {
            const Sample is = field_get(&got.field, at, 0), should = field_get(&want.field, at, 0);
            assert_memory_equal(&is, &should, sizeof is);
        }
        assert_int_equal(got.moves, want.moves);
        field_free(&got.field);
    }
    field_free(&want.field);
}

static void a_miniature_is_drawn_in_its_own_plane(UNUSED_STATE)
{
    static const struct {
        Complex c;
        double radius;
        bool follows_orbit;
    } views[] = {
        {{-0.5, 0}, 1.5, false},
        {{-0.745, 0.113}, 0.01, false},
        {{0, 1}, 1e-15, true},
        {{-0.77568377, 0.13646737}, 2e-7, true},
    };
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    for (int k = 0; k < COUNT_OF(views); k++) {
        Scene scene = miniature_view(views[k].c, views[k].radius, k % 2 ? "escape" : "distance");
        assert_int_equal(renormal_orbit(&scene) > 0, views[k].follows_orbit);
        const DeepTally tally = deep_check(cpu, &scene, DEEP, 24);
        assert_int_equal(tally.wrong, 0);
        assert_true(tally.agreed >= 12 && tally.least < tally.most);
        assert_ignores_tiles_and_levels(&scene);
        scene_free(&scene);
    }
    backend_close(cpu);
}

/* A limit that ends within a period, on the way out of the miniature set or just before it. */
static void the_limit_only_cuts_counts_off(UNUSED_STATE)
{
    Scene scene = miniature_view((Complex){-0.5, 0}, 1.5, "escape");
    Drawing whole = draw(&scene, (BackendOptions){0});
    for (scene.iterations = PERIOD; scene.iterations < 20 * PERIOD; scene.iterations += 37) {
        Drawing cut = draw(&scene, (BackendOptions){0});
        for (int at = 0; at < 48 * 32; at++) {
            const int32_t count = public_count(whole.field.count[at]);
            assert_int_equal(public_count(cut.field.count[at]),
                             count > scene.iterations ? -1 : count);
        }
        field_free(&cut.field);
    }
    field_free(&whole.field);
    scene_free(&scene);
}

/* |d z^(d-1)| at the fixed point of z^d + c that Newton's method finds from `z`. */
static double multiplier(Complex c, Complex z, int degree)
{
    Complex lower = z;
    for (int round = 0; round < 60; round++) {
        lower = degree == 2 ? z : complex_mul(z, z);
        const Complex miss = complex_sub(complex_add(complex_mul(lower, z), c), z);
        z = complex_sub(z, complex_div(miss, (Complex){degree * lower.re - 1, degree * lower.im}));
    }
    return degree * complex_abs(lower);
}

/*
 * Across the edge of the main component, where a multiplier of 0.99 would need 3600 steps to repeat
 * exactly. Whatever is proven inside must also stay for a hundred times the limit. The start keeps
 * the formula for the cardioid out of it.
 */
static void discs_prove_the_inside_early_and_nothing_else(UNUSED_STATE)
{
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    for (int degree = 2; degree <= 3; degree++) {
        Scene scene = test_scene(SETTINGS("function", degree == 2 ? "z^2+c" : "z^3+c", "center",
                                          degree == 2 ? "0.3,0.03" : "0.42,0.03", "radius", "0.06",
                                          "size", "48x32", "iterations", "2500", "start", "0.01"));
        Error error;
        Drawing deep = draw(&scene, (BackendOptions){0});
        assert_ignores_tiles_and_levels(&scene);
        scene.iterations *= 100;
        const PlanOptions doubles = {.precision = PRECISION_F64};
        Field longer = test_field(cpu, &scene, doubles);
        Plan *plan = plan_new(&scene, &doubles, NULL, &error);
        assert_ok(plan, &error);
        const Region region = plan_region(plan);
        int slow = 0;
        for (int at = 0; at < 48 * 32; at++) {
            const Complex c = plan_point(plan, &region, at % 48, at / 48);
            const double rate = multiplier(c, (Complex){0.3, 0.1}, degree);
            assert_true(deep.field.count[at] != COUNT_CYCLE || longer.count[at] < 0);
            assert_true(deep.field.count[at] == COUNT_CYCLE || rate > 0.99);
            slow += rate > 0.986 && rate <= 0.99;
        }
        assert_true(slow > 0);
        plan_free(plan);
        field_free(&longer);
        field_free(&deep.field);
        scene_free(&scene);
    }
    backend_close(cpu);
}

/* The last step leaves the range of doubles far behind, and the distance is still right. */
static void no_step_overflows(UNUSED_STATE)
{
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    Scene scene =
        test_scene(SETTINGS("function", "z^31+c", "bailout", "1e19", "method", "distance", "center",
                            "1.05", "radius", "0.3", "size", "48x32", "iterations", "50"));
    const DeepTally tally = deep_check(cpu, &scene, DEEP, 400);
    assert_int_equal(tally.wrong, 0);
    assert_true(tally.least < tally.most);
    scene_free(&scene);
    backend_close(cpu);
}

/* Across the top of each. Within this limit nothing else could decide a sample. */
static void the_cardioid_and_its_bulb_end_at_their_edges(UNUSED_STATE)
{
    static const char *const edges[] = {"0.25,0.5", "-1,0.25"};
    for (int k = 0; k < COUNT_OF(edges); k++) {
        Scene scene = test_scene(
            SETTINGS("center", edges[k], "radius", "1e-12", "size", "1x6", "iterations", "50"));
        Drawing drawing = draw(&scene, (BackendOptions){0});
        for (int row = 0; row < 6; row++)
            assert_int_equal(drawing.field.count[row], row < 3 ? COUNT_UNDECIDED : COUNT_CYCLE);
        field_free(&drawing.field);
        scene_free(&scene);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_miniature_is_drawn_in_its_own_plane),
        cmocka_unit_test(the_limit_only_cuts_counts_off),
        cmocka_unit_test(discs_prove_the_inside_early_and_nothing_else),
        cmocka_unit_test(the_cardioid_and_its_bulb_end_at_their_edges),
        cmocka_unit_test(no_step_overflows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
