/*
 * Hard scenes, drawn with `auto` on the cpu and `floats` on the gpu, meet the standard against
 * MPFR.
 *
 *     truth_standard [SCENES [FIRST [cpu|gpu [EVERY]]]]
 *
 * tries SCENES of them, numbered FIRST, FIRST + EVERY and so on, and prints a line for each.
 * Pixels are suspect where a finer fast type draws them otherwise. MPFR judges the suspects, and a
 * random sample in case both types are wrong.
 */
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "plan/precision.h"
#include "plan/standard.h"
#include "reference/exact.h"
#include "render/audit.h"
#include "support/hard_scenes.h"

enum { RANDOM_SAMPLE = 16, FIRST_SUSPECTS = 48, MOST_SUSPECTS = 600 };

static struct {
    uint32_t count, first, every;
    bool verbose;
} asked = {.first = 8, .every = 1};

typedef struct Drawing {
    Plan *plan; /* NULL where it was refused */
    Field field;
} Drawing;

typedef struct Finding {
    double wrong; /* stable pixels of the picture, in part estimated */
    int64_t drawn_inside, suspects;
} Finding;

static Drawing draw(Backend *backend, const Scene *scene, PlanOptions options, Error *error)
{
    options = plan_options_for(backend, options);
    Drawing drawing = {.plan = plan_new(scene, &options, NULL, error)};
    if (!drawing.plan)
        return drawing;
    const Plan *plan = drawing.plan;
    assert_ok(field_init(&drawing.field, scene->width, scene->height, plan->detail, error), error);
    assert_ok(render_field(backend, plan, plan_region(plan), &drawing.field, NULL, error), error);
    return drawing;
}

static void drawing_free(Drawing *drawing)
{
    if (drawing->plan)
        field_free(&drawing->field);
    plan_free(drawing->plan);
}

/* Perturbation, or for other functions a type with some thirty bits more. */
static Drawing draw_finer(Backend *cpu, const Scene *scene, const Plan *plan)
{
    Error error;
    PlanOptions options = {.precision = PRECISION_DEEP};
    if (plan->kernel == KERNEL_FORMULA)
        options.precision = plan->precision == PRECISION_F32 ? PRECISION_F64 : PRECISION_WIDE;
    return draw(cpu, scene, options, &error);
}

static Score judge(const Drawing *drawing, const Scene *scene, Witness *witnesses, int64_t count)
{
    const Field *field = &drawing->field;
    Audit audit = {drawing->plan, scene, &field, 1, witnesses, .count = count};
    audit_run(&audit, NULL, NULL);
    for (const Witness *one = witnesses; asked.count == 1 && one < witnesses + count; one++)
        if (one->disputed && one->stable)
            print_message("pixel %d,%d should be %d, is %d\n", one->x, one->y, one->exact.count,
                          field_get(field, one->x, one->y).count);
    return audit_score(&audit, field);
}

/* Judges the suspects that are drawn as inside, or the others: a few, and more if any is wrong. */
static void judge_suspects(Finding *finding, const Drawing *drawing, const Drawing *finer,
                           const Scene *scene, bool inside)
{
    const int pixels = scene->width * scene->height;
    Witness *suspects = allocate((size_t)pixels, sizeof *suspects);
    int count = 0;
    for (int k = 0; k < pixels; k++) {
        const int at = (int)((int64_t)k * 7919 % pixels), x = at % scene->width,
                  y = at / scene->width;
        const Sample got = field_get(&drawing->field, x, y);
        if ((got.count < 0) == inside &&
            !samples_match(drawing->plan, got, field_get(&finer->field, x, y)))
            suspects[count++] = (Witness){x, .y = y};
    }
    int judged = 0, wrong = 0;
    while (judged < count && judged < (wrong ? MOST_SUSPECTS : FIRST_SUSPECTS) && wrong < 24) {
        const int more = count - judged < FIRST_SUSPECTS ? count - judged : FIRST_SUSPECTS;
        const Score score = judge(drawing, scene, suspects + judged, more);
        judged += more;
        wrong += (int)score.wrong;
        finding->drawn_inside += score.drawn_inside;
    }
    finding->wrong += wrong ? (double)wrong * count / judged : 0;
    finding->suspects += count;
    free(suspects);
}

static Finding examine(Backend *cpu, const Drawing *drawing, const Scene *scene)
{
    Finding finding = {0};
    Drawing finer = draw_finer(cpu, scene, drawing->plan);
    for (int inside = 0; finer.plan && inside < 2; inside++)
        judge_suspects(&finding, drawing, &finer, scene, inside);
    drawing_free(&finer);

    Witness *sample = audit_sample(drawing->plan, RANDOM_SAMPLE);
    const Score score = judge(drawing, scene, sample, RANDOM_SAMPLE);
    free(sample);
    /* One wrong pixel that the suspects account for may have been drawn by chance. */
    if (score.wrong > (finding.wrong > 0))
        finding.wrong += (double)score.wrong / RANDOM_SAMPLE * scene->width * scene->height;
    finding.drawn_inside += score.drawn_inside;
    return finding;
}

static void print_command(const Scene *scene)
{
    static const char *const names[] = {"fractal",    "function", "method", "c",
                                        "omega",      "center",   "radius", "rotate",
                                        "iterations", "bailout",  "size"};
    for (int k = 0; k < COUNT_OF(names); k++) {
        char *value = scene_get(scene, names[k]);
        if (scene_given(scene, names[k]) || strcmp(names[k], "center") == 0 ||
            strcmp(names[k], "c") == 0)
            print_message(" --%s '%s'", names[k], value);
        free(value);
    }
    print_message("\n");
}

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
        Drawing drawing = draw(backend, &hard.scene, options, &error);
        const Finding finding = drawing.plan ? examine(cpu, &drawing, &hard.scene) : (Finding){0};
        const double share = finding.wrong / hard.scene.width / hard.scene.height;
        const bool misses = share > WRONG_SHARE || finding.drawn_inside > 0;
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
