#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/complex.h"
#include "base/control.h"
#include "base/field.h"
#include "base/log2.h"
#include "base/memory.h"
#include "base/pool.h"
#include "base/random.h"
#include "support/check.h"

static void logarithm_keeps_its_bound(UNUSED_STATE)
{
    for (int k = -3000; k <= 3000; k++) {
        const float x = exp2f((float)k / 997);
        assert_near(log2_float(x), log2((double)x), 2e-5);
        assert_true(log2_double(x) == log2_float(x));
    }
    assert_true(log2_double(0x1p900) == 900);
    assert_true(log2_float(0x1p-100F) == -100);
}

static void count_visit(void *context, int64_t task, int worker)
{
    _Atomic int *visits = context;
    visits[task] += worker < 5 ? 1 : 100;
}

static void pool_runs_each_task_once(UNUSED_STATE)
{
    enum { RUNS = 300 };
    Pool *pool = pool_new(5);
    _Atomic int visits[RUNS] = {0};
    for (int count = 0; count <= RUNS; count++)
        pool_run(pool, count, count_visit, visits);
    for (int task = 0; task < RUNS; task++)
        assert_int_equal(visits[task], RUNS - task);
    pool_free(pool);
}

static void overlapping_fields_copy_both_ways(UNUSED_STATE)
{
    for (int down = 0; down <= 1; down++) {
        Field field;
        Error error;
        assert_ok(field_init(&field, 5, 4, DETAIL_ROOT, &error), &error);
        for (int i = 0; i < 20; i++)
            field_set(&field, i % 5, i / 5, (Sample){i, 0, (float)i, 0});
        const Field upper = field_part(&field, 0, 0, 4, 3), lower = field_part(&field, 1, 1, 4, 3);
        field_copy(down ? &lower : &upper, down ? &upper : &lower);
        for (int i = 0; i < 12; i++) {
            const Sample got = field_get(down ? &lower : &upper, i % 4, i / 4);
            assert_int_equal(got.count, i % 4 + 5 * (i / 4) + (down ? 0 : 6));
            assert_near(got.a, got.count, 0);
        }
        field_free(&field);
    }
}

static void excerpts_are_short_whole_and_printable(UNUSED_STATE)
{
    char text[201] = "";
    for (int i = 0; i < 200; i += 2) {
        text[i] = (char)0xC3;
        text[i + 1] = (char)0xA9;
    }
    const Excerpt cut = excerpt(text);
    assert_string_equal(cut.text + strlen(cut.text) - 5, "\xC3\xA9...");
    assert_string_equal(excerpt("a\033[2J\n").text, "a?[2J?");
}

static void cancelling_a_job_stops_its_parts(UNUSED_STATE)
{
    Control job = {0}, part = {.parent = &job};
    assert_false(control_cancelled(&part));
    job.cancelled = true;
    assert_true(control_cancelled(&part));
}

/* Chi-squared with 255 degrees of freedom has mean 255 and deviation 22.6. */
static void neighboring_counters_give_independent_values(UNUSED_STATE)
{
    enum { PAIRS = 256 * 400 };
    int cells[256] = {0};
    for (uint32_t k = 0; k < PAIRS; k++)
        cells[16 * (int)(16 * random_unit(1, 7, 2 * k)) +
              (int)(16 * random_unit(1, 7, 2 * k + 1))]++;
    double chi_squared = 0;
    for (int i = 0; i < COUNT_OF(cells); i++)
        chi_squared += pow(cells[i] - 400, 2) / 400;
    assert_near(chi_squared, 255, 4 * 22.6);
}

static __attribute__((noinline)) void round_to_floats(Complex *rounded, double re, double im)
{
    *rounded = (Complex){(float)re, (float)im};
}

static void the_compiler_keeps_roundings(UNUSED_STATE)
{
    const volatile double re = 1 + 0x1p-30, im = 2 + 0x1p-30;
    Complex rounded;
    round_to_floats(&rounded, re, im);
    assert_true(rounded.re == 1 && rounded.im == 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_compiler_keeps_roundings),
        cmocka_unit_test(logarithm_keeps_its_bound),
        cmocka_unit_test(pool_runs_each_task_once),
        cmocka_unit_test(overlapping_fields_copy_both_ways),
        cmocka_unit_test(excerpts_are_short_whole_and_printable),
        cmocka_unit_test(cancelling_a_job_stops_its_parts),
        cmocka_unit_test(neighboring_counters_give_independent_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
