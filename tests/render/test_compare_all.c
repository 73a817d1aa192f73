/* The scenes of `compare --all`: what they cover, and what they catch. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "plan/ladders.h"
#include "render/compare_all.h"
#include "support/scenes.h"

static Kernel kernel_before_depth(const ShaderCase *shader_case)
{
    Error error;
    Scene scene;
    assert_ok(shader_case_scene(shader_case, &scene, &error), &error);
    Plan *plan =
        plan_new(&scene, &(PlanOptions){.precision = shader_case->precision}, NULL, &error);
    assert_ok(plan, &error);
    assert_int_equal(plan->precision, shader_case->precision);
    const Kernel kernel = plan->kernel == KERNEL_DEEP_POWER    ? KERNEL_POWER
                          : plan->kernel == KERNEL_DEEP_NEWTON ? KERNEL_NEWTON
                                                               : plan->kernel;
    plan_free(plan);
    scene_free(&scene);
    return kernel;
}

static void every_type_that_auto_can_take_has_a_case(UNUSED_STATE)
{
    unsigned types[KERNEL_POINTS + 1] = {0};
    for (const ShaderCase *each = shader_cases; each->shader; each++)
        types[kernel_before_depth(each)] |= 1U << each->precision;
    const Kernel kernels[] = {KERNEL_POWER, KERNEL_NEWTON, KERNEL_FORMULA, KERNEL_POINTS};
    for (int k = 0; k < 2 * COUNT_OF(kernels); k++)
        for (const Precision *rung = ladder_of(kernels[k / 2], k % 2); *rung != PRECISION_AUTO;
             rung++)
            if (!(types[kernels[k / 2]] >> *rung & 1))
                fail_msg("kernel %d has no case in %s", kernels[k / 2], precision_names[*rung]);
}

static void no_picture_is_flat(UNUSED_STATE)
{
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    for (const ShaderCase *each = shader_cases; each->shader; each++) {
        Error error;
        Scene scene;
        assert_ok(shader_case_scene(each, &scene, &error), &error);
        Image image = test_image(cpu, &scene, (PlanOptions){.precision = each->precision});
        int changes = 0;
        for (int y = 0; y < image.height; y++)
            for (int x = 1; x < image.width; x++)
                changes += memcmp(image_at(&image, x, y), image_at(&image, x - 1, y), 3) != 0;
        if (changes < 100)
            fail_msg("%s, %s: %d changes of color", each->shader, each->variant, changes);
        image_free(&image);
        scene_free(&scene);
    }
    backend_close(cpu);
}

/* Runs the cases that are there to show quotients of doubles, and returns how many they are. */
static int check_quotients(const char *coarseness, CaseVerdict expected)
{
    setenv("FATOU_GL_COARSE", coarseness, 1);
    Backend *gpu = test_backend((BackendOptions){.kind = BACKEND_GPU, .device = "llvmpipe"});
    Backend *reference = test_backend((BackendOptions){.kind = BACKEND_REFERENCE});
    int count = 0;
    for (const ShaderCase *each = shader_cases; each->shader; each++) {
        if ((each->precision != PRECISION_F64 && each->precision != PRECISION_DEEP) ||
            (!strstr(each->variant, "near a pole") && !strstr(each->variant, "quotients")))
            continue;
        const CaseResult result = shader_case_run(each, gpu, reference);
        if (result.verdict != expected)
            fail_msg("%s, %s: %s", each->shader, each->variant, case_verdict_names[result.verdict]);
        count++;
    }
    backend_close(gpu);
    backend_close(reference);
    return count;
}

static void coarse_division_is_caught_unless_it_is_mended(UNUSED_STATE)
{
    assert_true(check_quotients("2", CASE_DIFFERS) >= 2);
    assert_true(check_quotients("1", CASE_AGREES) >= 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_type_that_auto_can_take_has_a_case),
        cmocka_unit_test(no_picture_is_flat),
        cmocka_unit_test(coarse_division_is_caught_unless_it_is_mended),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
