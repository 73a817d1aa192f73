/*
 * Random maps, zoomed in on a repelling point, are drawn by perturbation and meet the standard.
 *
 *     truth_random_maps [SCENES [FIRST [cpu|gpu|floats [DECADES [SIZE]]]]]
 *
 * tries SCENES of them from the number FIRST on, and prints a line for each.
 */
#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"
#include "support/random_maps.h"
#include "support/standard.h"

static struct {
    uint32_t count, first;
    int decades;
    const char *size;
} asked = {.decades = 40, .size = "24x14"};

typedef struct Tally {
    uint32_t missed, undrawn, wide, flat;
} Tally;

static bool is_flat(const Field *field)
{
    bool flat = true;
    for (int k = 0; k < field->width * field->height; k++)
        flat &= public_count(field_get(field, k % field->width, k / field->width).count) ==
                public_count(field->count[0]);
    return flat;
}

static void try_map(Tally *tally, Backend *backend, Backend *cpu, Precision precision,
                    uint32_t number)
{
    const double started = clock_seconds();
    RandomMap map = random_map(number, asked.decades);
    test_set(&map.scene, "size", "%s", asked.size);
    Error error;
    Drawing drawing =
        drawing_new(backend, &map.scene, (PlanOptions){.precision = precision}, &error);
    bool notable = !drawing.plan;
    if (drawing.plan) {
        const Finding finding = drawing_examine(cpu, &drawing, &map.scene, asked.count == 1);
        const bool misses = finding_misses(finding, &map.scene), flat = is_flat(&drawing.field);
        tally->missed += misses;
        tally->wide += !plan_is_deep(drawing.plan);
        tally->flat += flat;
        notable = misses || !plan_is_deep(drawing.plan);
        if (notable || asked.count > 0)
            print_message("%u %s: %s %s/%d%s, %d suspects, %.0f wrong, %d drawn inside, %.1f s\n",
                          number, map.family, misses ? "MISSED" : "holds",
                          precision_names[drawing.plan->precision], drawing.plan->grade,
                          flat ? ", flat" : "", (int)finding.suspects, finding.wrong,
                          (int)finding.drawn_inside, clock_seconds() - started);
    } else {
        tally->undrawn++;
        print_message("%u %s: refused: %s\n", number, map.family, error.message);
    }
    if (notable || asked.count == 1)
        print_command(&map.scene);
    drawing_free(&drawing);
    scene_free(&map.scene);
}

static void hold_to_standard(BackendKind kind, Precision precision, uint32_t first, uint32_t count)
{
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU, .threads = 1});
    Backend *backend = kind == BACKEND_CPU ? cpu : test_backend((BackendOptions){.kind = kind});
    if (asked.count > 0) {
        first = asked.first;
        count = asked.count;
    }
    Tally tally = {0};
    for (uint32_t k = 0; k < count; k++)
        try_map(&tally, backend, cpu, precision, first + k);
    print_message("%u scenes: %u missed the standard, %u were refused, %u took a wide type, %u "
                  "have one count\n",
                  count, tally.missed, tally.undrawn, tally.wide, tally.flat);
    if (backend != cpu)
        backend_close(backend);
    backend_close(cpu);
    assert_int_equal(tally.missed, 0);
    assert_true(tally.undrawn + tally.wide <= count / 20);
    assert_true(tally.flat <= (count + 3) / 4);
}

static void on_the_cpu(UNUSED_STATE)
{
    hold_to_standard(BACKEND_CPU, PRECISION_AUTO, 0, RANDOM_MAP_KINDS);
}

static void on_the_gpu(UNUSED_STATE)
{
    hold_to_standard(BACKEND_GPU, PRECISION_AUTO, 101, 1);
}

static void on_the_gpu_in_floats(UNUSED_STATE)
{
    hold_to_standard(BACKEND_GPU, PRECISION_FLOATS, 103, 2);
}

int main(int count, char **words)
{
    char filter[32];
    asked.count = count > 1 ? (uint32_t)strtoul(words[1], NULL, 10) : 0;
    asked.first = count > 2 ? (uint32_t)strtoul(words[2], NULL, 10) : 0;
    if (count > 3) {
        snprintf(filter, sizeof filter, "*%s", words[3]);
        cmocka_set_test_filter(filter);
    }
    if (count > 4)
        asked.decades = (int)strtol(words[4], NULL, 10);
    if (count > 5)
        asked.size = words[5];
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(on_the_cpu),
        cmocka_unit_test(on_the_gpu),
        cmocka_unit_test(on_the_gpu_in_floats),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
