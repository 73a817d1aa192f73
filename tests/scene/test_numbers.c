#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "base/random.h"
#include "number/decimal.h"
#include "number/number.h"
#include "support/check.h"

static Decimal decimal_of(const char *text)
{
    Decimal number = {0};
    Error error;
    assert_ok(decimal_parse(&number, text, &error), &error);
    return number;
}

static void equal_numbers_have_one_text(UNUSED_STATE)
{
    static const char *const cases[][2] = {{"+001.500", "1.5"},
                                           {"-0.0", "0"},
                                           {".5", "0.5"},
                                           {"5.", "5"},
                                           {"1,25", "1.25"},
                                           {"1E+003", "1000"},
                                           {"12e-7", "1.2e-6"},
                                           {"0.00001", "0.00001"},
                                           {"1e15", "1e15"},
                                           {"\u22122.5e\u22121", "-0.25"},
                                           {"0e999999999999", "0"},
                                           {"1e-1000000", "1e-1000000"},
                                           {" 7 ", "7"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Decimal number = decimal_of(cases[i][0]);
        assert_string_equal(decimal_text(&number), cases[i][1]);
        decimal_free(&number);
    }
}

static void other_text_is_refused(UNUSED_STATE)
{
    static const char *const cases[] = {"",     "nan", "inf",   "-",   ".", "1e",
                                        "0x10", "1 2", "1.2.3", "--1", "1i"};
    Decimal number = decimal_of("3");
    Error error;
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_refused(decimal_parse(&number, cases[i], &error), &error, "is not a number");
    assert_refused(decimal_parse(&number, "1e-999999999999999999999", &error), &error,
                   "1e-10000000");
    assert_refused(decimal_parse(&number, "1e10000001", &error), &error, "past the limit");
    assert_string_equal(decimal_text(&number), "3");
    decimal_free(&number);
}

static void fractions_are_kept_in_lowest_terms(UNUSED_STATE)
{
    static const char *const cases[][2] = {{"1/4", "0.25"},
                                           {"6/3", "2"},
                                           {"0/7", "0"},
                                           {"2/6", "1/3"},
                                           {"1 / -3", "-1/3"},
                                           {"0.5/3", "1/6"},
                                           {"1/0.3", "10/3"},
                                           {"30000/1001", "30000/1001"},
                                           {"2e-5000/6", "1e-5000/3"},
                                           {"1/3e40", "1e-40/3"}};
    Error error;
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Decimal number = decimal_of(cases[i][0]), again = decimal_of(cases[i][1]);
        assert_string_equal(decimal_text(&number), cases[i][1]);
        assert_true(decimal_equal(&number, &again));
        decimal_free(&number);
        decimal_free(&again);
    }
    static const char *const refused[][2] = {{"1/0", "divides by zero"},
                                             {"1/", "not a number"},
                                             {"/3", "not a number"},
                                             {"1/2/3", "not a number"},
                                             {"1e10000000/1e-10000000", "past the limit"}};
    for (int i = 0; i < COUNT_OF(refused); i++)
        assert_refused(decimal_parse(&(Decimal){0}, refused[i][0], &error), &error, refused[i][1]);
    int64_t count;
    assert_ok(parse_count("12/4", 1, 9, &count, &error), &error);
    assert_int_equal(count, 3);
    assert_refused(parse_count("10/3", 1, 9, &count, &error), &error, "not a whole number");
}

static void fractions_have_exact_arithmetic(UNUSED_STATE)
{
    Decimal third = decimal_of("1/3"), x = decimal_of("1/6");
    decimal_add(&x, &x, &third);
    assert_string_equal(decimal_text(&x), "0.5");
    decimal_sub(&x, &third, &x);
    assert_string_equal(decimal_text(&x), "-1/6");
    decimal_scale(&x, 0.4);
    assert_string_equal(decimal_text(&x), "-1/15");
    decimal_div(&x, &x, &third);
    assert_string_equal(decimal_text(&x), "-0.2");
    assert_near(decimal_ratio(&x, &third), -0.6, 1e-15);
    assert_true(decimal_to_double(&third) == 1.0 / 3);
    assert_near(decimal_log2(&third), -log2(3), 1e-14);
    MPFR_DECL_INIT(got, 5000);
    MPFR_DECL_INIT(want, 5000);
    decimal_to_mpfr(got, &third);
    mpfr_set_ui(want, 1, MPFR_RNDN);
    mpfr_div_ui(want, want, 3, MPFR_RNDN);
    assert_true(mpfr_equal_p(got, want));
    decimal_spell_out(&third, 5);
    assert_string_equal(decimal_text(&third), "0.33333");
    decimal_free(&third);
    decimal_free(&x);
}

static void complex_numbers_take_fractions(UNUSED_STATE)
{
    static const char *const spellings[] = {"1/3-2/7i", "1/3 - 2i/7",  "-i 2/7+1/3",
                                            "1/3,-2/7", "(1/3; -2/7)", "1/3-i/3.5"};
    DecimalComplex number = {0};
    Error error;
    for (int i = 0; i < COUNT_OF(spellings); i++) {
        assert_ok(decimal_complex_parse(&number, spellings[i], &error), &error);
        char *text = decimal_complex_text(&number);
        assert_string_equal(text, spellings[0]);
        free(text);
    }
    assert_refused(decimal_complex_parse(&number, "1+i/0", &error), &error, "divides by zero");
    decimal_complex_free(&number);
}

static Decimal scaled(int64_t count, int places)
{
    Buffer text = {0};
    buffer_printf(&text, "%llde-%d", (long long)count, places);
    const Decimal number = decimal_of(text.text);
    buffer_free(&text);
    return number;
}

static void assert_is(const Decimal *got, int64_t count, int places)
{
    Decimal want = scaled(count, places);
    assert_string_equal(decimal_text(got), decimal_text(&want));
    decimal_free(&want);
}

static void arithmetic_is_that_of_integers(UNUSED_STATE)
{
    for (uint32_t i = 0; i < 3000; i++) {
        const int64_t x = (int32_t)random_bits(1, i, 0) / (1 << i % 31);
        const int64_t y = i % 7 ? (int32_t)random_bits(1, i, 1) / (1 << i % 29) : -x;
        Decimal a = scaled(x, 3), b = scaled(y, 3), result = {0};
        decimal_add(&result, &a, &b);
        assert_is(&result, x + y, 3);
        decimal_sub(&result, &a, &b);
        assert_is(&result, x - y, 3);
        decimal_copy(&result, &a);
        decimal_scale(&result, (double)y / 1000);
        assert_is(&result, x * y, 6);
        decimal_mul(&a, &a, &b);
        assert_is(&a, x * y, 6);
        decimal_free(&a);
        decimal_free(&b);
        decimal_free(&result);
    }
}

static void no_digit_is_lost_at_any_depth(UNUSED_STATE)
{
    Decimal tiny = decimal_of("3e-1000000"), sum = decimal_of("-0.75"), start = decimal_of("-0.75");
    decimal_add(&sum, &sum, &tiny);
    assert_int_equal(strlen(decimal_text(&sum)), strlen("-0.") + 1000000);
    assert_true(decimal_to_double(&sum) == -0.75);
    decimal_sub(&sum, &sum, &start);
    assert_true(decimal_equal(&sum, &tiny));
    assert_near(decimal_log2(&tiny), log2(3) - 1e6 * log2(10), 1e-8);
    decimal_scale(&sum, 0.125);
    assert_true(decimal_ratio(&tiny, &sum) == 8);
    decimal_free(&tiny);
    decimal_free(&sum);
    decimal_free(&start);
}

static void doubles_come_back_exactly(UNUSED_STATE)
{
    Decimal number = {0};
    for (uint32_t i = 0; i < 3000; i++) {
        const uint64_t bits = (uint64_t)random_bits(2, i, 0) << 32 | random_bits(2, i, 1);
        double value;
        memcpy(&value, &bits, sizeof value);
        value = isfinite(value) ? value : 0x1p-1074;
        decimal_from_double(&number, value);
        assert_true(decimal_to_double(&number) == value);
    }
    decimal_from_double(&number, 0.1);
    assert_string_equal(decimal_text(&number), "0.1");
    decimal_free(&number);
}

static void complex_numbers_are_read_however_written(UNUSED_STATE)
{
    static const char *const usual[] = {"-0.8+0.156i",   "-0.8 + 0.156j", "(-0.8+0.156I)",
                                        "[-0.8, 0.156]", "-0.8,0.156",    "\u22120.8+0.156i",
                                        "-0,8+0,156i",   "-0,8;0,156",    "-0,8, 0,156",
                                        "-0,8,0,156",    "0.156i-0.8",    "-8e-1+1.56e-1*i",
                                        "-0.8 + i0.156", "-0.8,0.156i",   "{ -0.8 , +.156 }"};
    static const struct {
        const char *text;
        Complex value;
    } others[] = {{"i", {0, 1}},    {"-i", {0, -1}},   {"1 - j", {1, -1}},
                  {"0,0", {0, 0}},  {"-1,0", {-1, 0}}, {"0,5i", {0, 0.5}},
                  {"0, 1", {0, 1}}, {"1,-2", {1, -2}}, {"1e+2i", {0, 100}}};
    Complex z;
    Error error;
    for (int i = 0; i < COUNT_OF(usual); i++) {
        assert_ok(parse_complex(usual[i], &z, &error), &error);
        assert_true(z.re == -0.8 && z.im == 0.156);
    }
    for (int i = 0; i < COUNT_OF(others); i++) {
        assert_ok(parse_complex(others[i].text, &z, &error), &error);
        assert_true(z.re == others[i].value.re && z.im == others[i].value.im);
    }
}

static void doubtful_complex_numbers_are_refused(UNUSED_STATE)
{
    static const char *const cases[] = {"",    "()", "1+2",   "i+i", "1 2", "nan",
                                        "inf", "1,", "1;2;3", ",5",  "(1]", "ii"};
    Complex z;
    Error error;
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_refused(parse_complex(cases[i], &z, &error), &error, "not a complex number");
    assert_refused(parse_complex("0,285", &z, &error), &error, "write 0.285 or 0+285i");
    assert_refused(parse_complex("1,2,3", &z, &error), &error, "write 1+2.3i or 1.2+3i");
    assert_refused(parse_complex("1e999i", &z, &error), &error, "too large");
    assert_refused(parse_complex("1+1e-99999999i", &z, &error), &error, "past the limit");
}

static void counts_are_whole_and_in_range(UNUSED_STATE)
{
    int64_t count;
    Error error;
    assert_ok(parse_count("2.1e9", 1, INT64_MAX, &count, &error), &error);
    assert_int_equal(count, 2100000000);
    assert_ok(parse_count("9223372036854775807", 1, INT64_MAX, &count, &error), &error);
    assert_int_equal(count, INT64_MAX);
    assert_refused(parse_count("9223372036854775808", 1, INT64_MAX, &count, &error), &error,
                   "range");
    assert_refused(parse_count("1.5", 1, 9, &count, &error), &error, "whole");
    assert_refused(parse_count("1.00000000000000000000000001", 1, 9, &count, &error), &error,
                   "whole");
    assert_refused(parse_count("0", 1, 9, &count, &error), &error,
                   "'0' is outside the range 1 to 9");
    assert_refused(parse_count("10,000", 1, 99999, &count, &error), &error, "write 10 or 10000");
    assert_refused(parse_count("10.000", 1, 99999, &count, &error), &error, "two things");
}

static void slips_get_the_nearest_word(UNUSED_STATE)
{
    static const char *const words[] = {"center", "iterations", "radius", "c", NULL};
    assert_string_equal(nearest_word("centre", words), "center");
    assert_string_equal(nearest_word("iter", words), "iterations");
    assert_string_equal(nearest_word("RADUIS", words), "radius");
    assert_null(nearest_word("banana", words));
    assert_null(nearest_word("x", words));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(equal_numbers_have_one_text),
        cmocka_unit_test(other_text_is_refused),
        cmocka_unit_test(fractions_are_kept_in_lowest_terms),
        cmocka_unit_test(fractions_have_exact_arithmetic),
        cmocka_unit_test(complex_numbers_take_fractions),
        cmocka_unit_test(arithmetic_is_that_of_integers),
        cmocka_unit_test(no_digit_is_lost_at_any_depth),
        cmocka_unit_test(doubles_come_back_exactly),
        cmocka_unit_test(complex_numbers_are_read_however_written),
        cmocka_unit_test(doubtful_complex_numbers_are_refused),
        cmocka_unit_test(counts_are_whole_and_in_range),
        cmocka_unit_test(slips_get_the_nearest_word),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
