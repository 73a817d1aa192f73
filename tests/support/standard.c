#include "support/standard.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "plan/standard.h"
#include "reference/exact.h"
#include "render/audit.h"

enum { RANDOM_SAMPLE = 16, FIRST_SUSPECTS = 48, MOST_SUSPECTS = 600 };

Drawing drawing_new(Backend *backend, const Scene *scene, PlanOptions options, Error *error)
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

void drawing_free(Drawing *drawing)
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
    return drawing_new(cpu, scene, options, &error);
}

static Score judge(const Drawing *drawing, const Scene *scene, Witness *witnesses, int64_t count,
                   bool verbose)
{
    const Field *field = &drawing->field;
    Audit audit = {drawing->plan, scene, &field, 1, witnesses, .count = count};
    audit_run(&audit, NULL, NULL);
    for (const Witness *one = witnesses; verbose && one < witnesses + count; one++)
        if (one->disputed && one->stable)
            print_message("pixel %d,%d should be %d, is %d\n", one->x, one->y, one->exact.count,
                          field_get(field, one->x, one->y).count);
    return audit_score(&audit, field);
}

/* Judges the suspects that are drawn as inside, or the others: a few, and more if any is wrong. */
static void judge_suspects(Finding *finding, const Drawing *drawing, const Drawing *finer,
                           const Scene *scene, bool inside, bool verbose)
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
        const Score score = judge(drawing, scene, suspects + judged, more, verbose);
        judged += more;
        wrong += (int)score.wrong;
        finding->drawn_inside += score.drawn_inside;
    }
    finding->wrong += wrong ? (double)wrong * count / judged : 0;
    finding->suspects += count;
    free(suspects);
}

Finding drawing_examine(Backend *cpu, const Drawing *drawing, const Scene *scene, bool verbose)
{
    Finding finding = {0};
    Drawing finer = draw_finer(cpu, scene, drawing->plan);
    for (int inside = 0; finer.plan && inside < 2; inside++)
        judge_suspects(&finding, drawing, &finer, scene, inside, verbose);
    drawing_free(&finer);

    Witness *sample = audit_sample(drawing->plan, RANDOM_SAMPLE);
    const Score score = judge(drawing, scene, sample, RANDOM_SAMPLE, verbose);
    free(sample);
    /* One wrong pixel that the suspects account for may have been drawn by chance. */
    if (score.wrong > (finding.wrong > 0))
        finding.wrong += (double)score.wrong / RANDOM_SAMPLE * scene->width * scene->height;
    finding.drawn_inside += score.drawn_inside;
    return finding;
}

bool finding_misses(Finding finding, const Scene *scene)
{
    return finding.wrong > WRONG_SHARE * scene->width * scene->height || finding.drawn_inside > 0;
}

void print_command(const Scene *scene)
{
    static const char *const names[] = {"fractal", "function", "method", "c",          "omega",
                                        "center",  "radius",   "rotate", "iterations", "bailout",
                                        "start",   "ending",   "size"};
    for (int k = 0; k < COUNT_OF(names); k++) {
        char *value = scene_get(scene, names[k]);
        if (scene_given(scene, names[k]) || strcmp(names[k], "center") == 0 ||
            strcmp(names[k], "c") == 0)
            print_message(" --%s '%s'", names[k], value);
        free(value);
    }
    print_message("\n");
}
