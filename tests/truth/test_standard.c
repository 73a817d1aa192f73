/*
 * Hard scenes, drawn with `auto` on the cpu and `floats` on the gpu, meet the standard against
 * MPFR.
 *
 *     truth_standard [SCENES [FIRST [cpu|gpu [EVERY]]]]
 *
 * tries SCENES of them, numbered FIRST, FIRST + EVERY and so on, and prints a line for each.
 */
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "plan/precision.h"
#include "support/hard_scenes.h"
#include "support/standard.h"

static struct {
    uint32_t count, first, every;
    bool verbose;
} asked = {.first = 8, .every = 1};

static void hold_to_standard(BackendKind kind, uint32_t usual_count)
{
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU, .threads = 1});
    Backend *backend = kind == BACKEND_CPU ? cpu : test_backend((BackendOptions){.kind = kind});
    const PlanOptions options = {.precision =
                                     kind == BACKEND_CPU ? PRECISION_AUTO : PRECISION_FLOATS};
    const uint32_t count = asked.count ? asked.count : usual_count;
    uint32_t missed = 0, refused = 0;
    for (uint32_t k = 0; k < count; k++) {
        const double started = clock_seconds();
        const uint32_t number = asked.first + k * asked.every;
        HardScene hard = hard_scene(cpu, number, kind == BACKEND_GPU);
        Error error;
        Drawing drawing = drawing_new(backend, &hard.scene, options, &error);
        const Finding finding = drawing.plan
                                    ? drawing_examine(cpu, &drawing, &hard.scene, asked.count == 1)
                                    : (Finding){0};
        const bool misses = finding_misses(finding, &hard.scene);
        missed += misses;
        refused += !drawing.plan;
        if (!drawing.plan)
            print_message("%u %s: refused: %s\n", number, hard.family, error.message);
        else if (misses || asked.verbose)
            print_message("%u %s: %s %s/%d, %d suspects, %.0f wrong, %d drawn inside, %.1f s\n",
                          number, hard.family, misses ? "MISSED" : "holds",
                          precision_names[drawing.plan->precision], drawing.plan->grade,
                          (int)finding.suspects, finding.wrong, (int)finding.drawn_inside,
                          clock_seconds() - started);
        if (misses || !drawing.plan || asked.count == 1)
            print_command(&hard.scene);
        drawing_free(&drawing);
        scene_free(&hard.scene);
    }
    print_message("%u scenes: %u missed the standard, %u were refused\n", count, missed, refused);
    if (backend != cpu)
        backend_close(backend);
    backend_close(cpu);
    assert_int_equal(missed, 0);
    assert_true(refused <= count / 20);
}

static void auto_on_the_cpu(UNUSED_STATE)
{
    hold_to_standard(BACKEND_CPU, 21);
}

static void floats_on_the_gpu(UNUSED_STATE)
{
    hold_to_standard(BACKEND_GPU, 7);
}

int main(int count, char **words)
{
    uint32_t *const numbers[] = {&asked.count, &asked.first, NULL, &asked.every};
    for (int k = 1; k < count && k <= COUNT_OF(numbers); k++)
        if (numbers[k - 1])
            *numbers[k - 1] = (uint32_t)strtoul(words[k], NULL, 10);
    asked.verbose = count > 1;
    if (count > 3)
        cmocka_set_test_filter(strcmp(words[3], "gpu") == 0 ? "*gpu" : "*cpu");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(auto_on_the_cpu),
        cmocka_unit_test(floats_on_the_gpu),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
