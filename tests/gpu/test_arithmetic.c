/* Division and roots on the device, against C's, under each setting of FATOU_GL_COARSE. */
#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/random.h"
#include "gpu/arithmetic.h"
#include "gpu/fixture.h"

enum { CASES = 4096 };

typedef struct Case {
    double a, b, quotient, root;
    float x, y, ratio, half;
} Case;

static const char SHADER[] =
    "#version 430\n"
    "#define DOUBLE 1\n"
    "#include \"real.glsl\"\n"
    "layout(local_size_x = 64) in;\n"
    "struct Case { double a, b, quotient, root; float x, y, ratio, halved; };\n"
    "layout(std430, binding = 0) buffer Cases { Case cases[]; };\n"
    "void main() {\n"
    "    Case c = cases[gl_GlobalInvocationID.x];\n"
    "    cases[gl_GlobalInvocationID.x] = Case(c.a, c.b, real_div(c.a, c.b), real_sqrt(abs(c.a)),\n"
    "                                          c.x, c.y, c.x / c.y, c.halved * 0.5);\n"
    "}\n";

/* The largest errors, in last places. */
typedef struct Errors {
    double quotient, root, ratio;
    bool flushes;
} Errors;

static double draw(uint32_t stream, uint32_t k, int range)
{
    const double mantissa =
        (double)random_unit(1, stream, k) - 0.5 + random_bits(2, stream, k) * 0x1p-56;
    return ldexp(mantissa, (int)(random_bits(3, stream, k) % (2U * range)) - range);
}

static double places_off(double got, double exact, int bits)
{
    return got == exact ? 0 : fabs(got - exact) / ldexp(1, ilogb(exact) - bits + 1);
}

static Errors measure(Gpu *gpu, const char *coarseness)
{
    static Case cases[CASES];
    for (uint32_t k = 0; k < CASES; k++)
        cases[k] = (Case){draw(0, k, 400), draw(1, k, 400), .x = (float)draw(2, k, 30),
                          .y = (float)draw(3, k, 30), .half = FLT_MIN};
    cases[0].a = cases[1].b = 0;
    cases[2] = (Case){1e300, 1e-300, .x = 1, .y = 1};

    Error error;
    setenv("FATOU_GL_COARSE", coarseness, 1);
    assert_ok(gpu_enter(gpu, &error), &error);
    const GLuint program = shader_link(&(ShaderSource){"generated", NULL, SHADER}, 1, &error);
    assert_ok(program, &error);
    glUseProgram(program);
    GpuBuffer buffer = {0};
    gpu_bind_buffer(&buffer, 0, sizeof cases);
    glBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, sizeof cases, cases);
    glDispatchCompute(CASES / 64, 1, 1);
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
    glGetBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, sizeof cases, cases);
    glDeleteBuffers(1, &buffer.name);
    glDeleteProgram(program);

    Errors errors = {.flushes = cases[0].half == 0};
    for (const Case *c = cases; c < cases + CASES; c++) {
        const double quotient = places_off(c->quotient, c->a / c->b, DBL_MANT_DIG);
        const double root = places_off(c->root, sqrt(fabs(c->a)), DBL_MANT_DIG);
        assert_false(isnan(quotient) || isnan(root));
        errors.quotient = fmax(errors.quotient, quotient);
        errors.root = fmax(errors.root, root);
        errors.ratio =
            fmax(errors.ratio, places_off(c->ratio, (double)c->x / (double)c->y, FLT_MANT_DIG));
    }
    return errors;
}

static void coarse_doubles_are_mended(UNUSED_STATE)
{
    setenv("FATOU_GL_COARSE", "1", 1);
    Backend *backend = test_backend((BackendOptions){.kind = BACKEND_GPU});
    const Errors mended = measure((Gpu *)backend, "1");
    /* What is within 2^-50 is left alone. */
    assert_true(mended.quotient <= 9 && mended.root <= 9);
    /* The switch adds its errors to the device's own, and reaches only a processor's denormals. */
    if (backend->software) {
        assert_true(mended.ratio > 2 && mended.ratio <= 2.5);
        assert_true(mended.flushes);
    }
    const Errors unmended = measure((Gpu *)backend, "2");
    assert_true(unmended.quotient > 0x1p28 && unmended.root > 0x1p28);

    const Errors plain = measure((Gpu *)backend, "0");
    assert_true(backend->software ? plain.quotient + plain.root == 0 && plain.ratio <= 0.5
                                  : plain.quotient <= 9 && plain.root <= 9);
    backend_close(backend);
}

static void every_divisor_that_varies_is_wrapped(UNUSED_STATE)
{
    static const char *const cases[][2] = {
        {"a / b * c;", "a / coarse_divisor(b) * c;"},
        {"f(a/-s.z[i + 1].x, b)", "f(a/ coarse_divisor(-s.z[i + 1].x), b)"},
        {"a / max(b / c, 1.0) / d;", "a / coarse_divisor(max(b / coarse_divisor(c), 1.0)) / "
                                     "coarse_divisor(d);"},
        {"a /= b + c;", "a /= coarse_divisor(b + c);"},
        {"a / 2.0e-3lf + b / uint(SIDE - 1u); // dz / dc", NULL},
    };
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Buffer out = {0};
        arithmetic_wrap_divisors(cases[k][0], &out);
        assert_string_equal(out.text, cases[k][1] ? cases[k][1] : cases[k][0]);
        buffer_free(&out);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(coarse_doubles_are_mended),
        cmocka_unit_test(every_divisor_that_varies_is_wrapped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
