/* Where cells leave their samples, against direct iteration in MPFR. */
#include "base/memory.h"
#include "deep/cells.h"
#include "number/big.h"
#include "scene/view.h"
#include "support/deep.h"

#define SEAHORSE "center", "-0.743643887037151,0.131825904205330"

/* z and dz/dpixel after n steps. Fails the test if the orbit escapes before then. */
static void iterate_exactly(const Plan *plan, double x, double y, int32_t n, mpc_ptr z,
                            mpc_ptr slope)
{
    const Scene *scene = &plan->scene;
    mpc_t c, power;
    mpfr_t pixel;
    mpc_init2(c, mpc_get_prec(z));
    mpc_init2(power, mpc_get_prec(z));
    mpfr_init2(pixel, 64);
    decimal_to_mpfr(pixel, &scene->radius);
    mpfr_div_d(pixel, pixel, scene->height / 2.0, MPFR_RNDN);
    view_point(plan->julia ? z : c, scene, x, y);
    decimal_complex_to_mpc(plan->julia ? c : z, plan->julia ? &scene->c : &scene->start);
    mpc_set_fr(slope, pixel, MPC_RNDNN);
    mpc_mul_ui(slope, slope, plan->julia, MPC_RNDNN);
    for (int32_t k = 0; k < n; k++) {
        assert_true(complex_abs(scaled_to_complex(big_to_scaled(z))) <= plan->bailout);
        mpc_pow_ui(power, z, (unsigned long)plan->degree - 1, MPC_RNDNN);
        mpc_mul(slope, slope, power, MPC_RNDNN);
        mpc_mul_ui(slope, slope, (unsigned long)plan->degree, MPC_RNDNN);
        if (!plan->julia)
            mpc_add_fr(slope, slope, pixel, MPC_RNDNN);
        mpc_fma(z, power, z, c, MPC_RNDNN);
    }
    mpc_clear(c);
    mpc_clear(power);
    mpfr_clear(pixel);
}

static double ratio(Scaled a, Scaled b)
{
    return complex_abs(scaled_to_complex(scaled_div(a, b)));
}

/* Checks the corners of cells, where a series is worst, and returns the fewest steps spared. */
static int32_t check_corners(Scene scene)
{
    Error error;
    Plan *plan = plan_new(&scene, &(PlanOptions){.precision = PRECISION_DELTA32}, NULL, &error);
    assert_ok(plan, &error);
    const CellGrid *grid = deep_power_tables(plan)->cells;
    mpc_t z, slope;
    mpc_init2(z, view_bits(&scene) * plan->degree);
    mpc_init2(slope, 64);
    int32_t fewest = INT32_MAX;
    for (int k = 0; k < 4 * grid->columns * grid->rows; k += 3) {
        const int column = k / 4 % grid->columns, row = k / 4 / grid->columns;
        const double x = (column + (k & 1 ? 0.9999 : 0)) * grid->width;
        const double y = (row + (k & 2 ? 0.9999 : 0)) * grid->height;
        Scaled got_slope;
        const Place place = cells_place(grid, x, y, &got_slope);
        iterate_exactly(plan, x, y, place.n, z, slope);
        const Scaled want_slope = big_to_scaled(slope);
        const Scaled off = scaled_sub(place_z(plan, &place), big_to_scaled(z));
        assert_near(ratio(off, want_slope), 0, 0x1p-12);
        assert_near(ratio(scaled_sub(got_slope, want_slope), want_slope), 0, 1e-4);
        fewest = place.n < fewest ? place.n : fewest;
    }
    mpc_clear(z);
    mpc_clear(slope);
    plan_free(plan);
    scene_free(&scene);
    return fewest;
}

/* Most samples of this view escape after 1000 to 1100 steps. */
static void cells_spare_most_of_the_seahorse(UNUSED_STATE)
{
    const Scene scene =
        test_scene(SETTINGS(SEAHORSE, "radius", "1e-9", "iterations", "5000", "size", "700x400"));
    assert_in_range(check_corners(scene), 900, 5000);
}

/* At i each step magnifies by 2^1.25, so a cell of 1e-401 opens out after some 1065 steps. */
static void cells_cross_any_depth(UNUSED_STATE)
{
    const Scene scene = test_scene(SETTINGS("center", "i", "radius", "1e-400", "iterations", "5000",
                                            "size", "500x300", "rotate", "33", "stretch", "3"));
    assert_in_range(check_corners(scene), 1050, 1075);
}

static void cells_of_other_maps(UNUSED_STATE)
{
    const char *const *const maps[] = {
        SETTINGS("function", "z^3+c"), SETTINGS("function", "z^20+c"),
        SETTINGS("fractal", "julia", "c", "-0.8,0.156"), SETTINGS("start", "0.3,0.2")};
    for (int k = 0; k < COUNT_OF(maps); k++) {
        Scene scene = test_scene(maps[k]);
        test_set(&scene, "size", "500x300");
        test_set(&scene, "iterations", "1000");
        deep_dive(&scene, 6, 1);
        assert_true(check_corners(scene) > 2);
    }
}

static void cells_stop_at_the_limit(UNUSED_STATE)
{
    const Scene scene =
        test_scene(SETTINGS(SEAHORSE, "radius", "1e-9", "iterations", "333", "size", "300x200"));
    assert_int_equal(check_corners(scene), 333);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cells_spare_most_of_the_seahorse),
        cmocka_unit_test(cells_cross_any_depth),
        cmocka_unit_test(cells_of_other_maps),
        cmocka_unit_test(cells_stop_at_the_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
