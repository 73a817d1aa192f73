/*
 * Nothing that a user typed is printed: only numbers, as their bits. The table holds the step's
 * constants, then the start's, and then the instructions of a step that is interpreted.
 */
#include "gpu/routine.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "gpu/texels.h"
#include "plan/formula.h"

enum {
    MOST_PRINTED = 6000, /* machine instructions, about: Mesa compiles as many in a second or two */
    MOST_UNIFORMS = 224, /* texels; with the others, within 1024 components */
    MOST_UNROLLED_LIMBS = 4, /* as in wide_limbs.glsl */
    MOST_LIMBS = 15,
};

typedef struct Layout {
    int limbs;       /* 0 for the sum of two Reals */
    int size;        /* texels in a constant */
    int first_order; /* the texels of all constants */
    int texels;
    bool interpreted;
} Layout;

static int first_operation(const Routine *routine)
{
    return ROUTINE_INPUTS + routine->constants;
}

/* The sums and products of a routine, as they are written or as they are run. */
static int count_arithmetic(const Routine *routine, bool written)
{
    int count = 0;
    for (const RealInstruction *at = routine->code; at < routine->code + routine->length; at++)
        count += at->op == REAL_SERIES ? 2 * (written ? 1 : at->terms)
                                       : at->op >= REAL_ADD && at->op <= REAL_MUL;
    return count;
}

static int instructions_each(int limbs)
{
    return limbs == 0 ? 14 : 30 * limbs;
}

static Layout layout_of(const Plan *plan)
{
    const FormulaTables *tables = formula_tables(plan);
    const Routine *step = &tables->step;
    Layout layout = {.limbs = plan->grade == 0 ? 0 : (step->bits + 2 + 31) / 32};
    layout.size = layout.limbs / 4 + 1;
    layout.first_order = (step->constants + tables->start.constants) * layout.size;
    const int orders = step->length - first_operation(step);
    const int printed = count_arithmetic(step, true) * instructions_each(layout.limbs) +
                        orders * (layout.limbs + 2);
    layout.interpreted = printed > MOST_PRINTED || layout.first_order > MOST_UNIFORMS;
    layout.texels = layout.first_order + (layout.interpreted ? orders : 0);
    return layout;
}

static Texel limbs_texel(mpfr_srcptr value, int limbs, int part)
{
    enum { ZERO_EXPONENT = -(1 << 20), MOST_EXPONENT = 1 << 16 };
    uint32_t words[MOST_LIMBS + 1] = {(uint32_t)ZERO_EXPONENT << 1};
    if (mpfr_regular_p(value) && mpfr_get_exp(value) > -MOST_EXPONENT) {
        mpfr_t rounded;
        mpz_t mantissa;
        mpfr_init2(rounded, 32L * limbs);
        mpz_init(mantissa);
        mpfr_set(rounded, value, MPFR_RNDN);
        mpfr_get_z_2exp(mantissa, rounded);
        mpz_export(words + 1, NULL, -1, sizeof *words, 0, 0, mantissa);
        const long exponent = mpfr_get_exp(rounded) - 1;
        words[0] = (uint32_t)(exponent < MOST_EXPONENT ? exponent : MOST_EXPONENT) << 1 |
                   (mpz_sgn(mantissa) < 0);
        mpz_clear(mantissa);
        mpfr_clear(rounded);
    }
    Texel texel;
    memcpy(&texel, words + 4L * part, sizeof texel);
    return texel;
}

static RealOp code_of(RealOp op)
{
    return op == REAL_SUB ? REAL_ADD : op;
}

static Texel order_texel(const Routine *routine, int index)
{
    const RealInstruction *code = routine->code, *at = &code[first_operation(routine) + index];
    return (Texel){.ints = {(int)code_of(at->op) | at->terms << 4 | (at->op == REAL_SUB) << 12 |
                                at->slot << 13,
                            code[at->a].slot, code[at->b].slot, code[at->c].slot}};
}

static Texel table_texel(const Plan *plan, const Layout *layout, int index)
{
    const FormulaTables *tables = formula_tables(plan);
    if (index >= layout->first_order)
        return order_texel(&tables->step, index - layout->first_order);
    const int slot = index / layout->size, of_start = slot - tables->step.constants;
    const Routine *routine = of_start < 0 ? &tables->step : &tables->start;
    const int at = ROUTINE_INPUTS + (of_start < 0 ? slot : of_start);
    if (layout->limbs > 0)
        return limbs_texel(routine->code[at].value, layout->limbs, index % layout->size);
    double parts[2];
    routine_split(routine, at, !gpu_uses_doubles(plan), parts, 2);
    return gpu_uses_doubles(plan) ? (Texel){.doubles = {parts[0], parts[1]}}
                                  : (Texel){.floats = {(float)parts[0], (float)parts[1]}};
}

static Texel plan_texel(const Plan *plan, int32_t index)
{
    const Layout layout = layout_of(plan);
    return table_texel(plan, &layout, index);
}

bool gpu_bind_routines(Gpu *gpu, const Plan *plan, Error *error)
{
    const Layout layout = layout_of(plan);
    if (layout.interpreted)
        return gpu_bind_texels(gpu, plan, 1, layout.texels, plan_texel, error);
    Texel texels[MOST_UNIFORMS];
    for (int k = 0; k < layout.texels; k++)
        texels[k] = table_texel(plan, &layout, k);
    glUniform4uiv(gpu_uniform(gpu, "table"), layout.texels, (const GLuint *)texels);
    return true;
}

#define NAME(op) [op] = #op,
static const char *const names[] = {EACH_REAL_OPERATION(NAME)};
#undef NAME

static const char *const ports[ROUTINE_OUTPUTS] = {"z.re", "z.im", "w.re",  "w.im",
                                                   "c.re", "c.im", "ending"};

/* `base` is the place in the table of the routine's first constant. */
static void print_operand(Buffer *text, const Routine *routine, int index, int base)
{
    const RealInstruction *at = &routine->code[index];
    if (routine_is_literal(routine, index)) {
        const float value = mpfr_get_flt(at->value, MPFR_RNDN);
        uint32_t bits;
        memcpy(&bits, &value, sizeof bits);
        buffer_printf(text, "wide_of(uintBitsToFloat(0x%" PRIX32 "u))", bits);
    } else if (at->op == REAL_CONSTANT) {
        buffer_printf(text, "wide_load(%d)", base + at->slot);
    } else if (at->op == REAL_INPUT) {
        buffer_add(text, ports[index]);
    } else {
        buffer_printf(text, "v%d", index);
    }
}

static void print_routine(Buffer *text, const Routine *routine, int base)
{
    for (int k = first_operation(routine); k < routine->length; k++) {
        const RealInstruction *at = &routine->code[k];
        buffer_printf(text, " \\\n    Wide v%d = %s(", k, names[at->op]);
        print_operand(text, routine, at->a, base);
        if (at->op == REAL_SERIES)
            buffer_printf(text, ", %d, %d", base + routine->code[at->b].slot, at->terms);
        for (int i = 1; i < real_arity(at->op) && at->op != REAL_SERIES; i++) {
            buffer_add(text, ", ");
            print_operand(text, routine, i == 1 ? at->b : at->c, base);
        }
        buffer_add(text, ");");
    }
    for (int k = 0; k < ROUTINE_OUTPUTS; k++) {
        buffer_printf(text, " \\\n    %s = ", ports[k]);
        print_operand(text, routine, routine->outputs[k], base);
        buffer_add(text, ";");
    }
}

static void print_interpreted(GpuJob *job, const Routine *step, const Layout *layout)
{
    for (int k = 0; k < ROUTINE_INPUTS; k++)
        buffer_printf(&job->generated, " registers[%d] = %s;", k, ports[k]);
    buffer_add(&job->generated, " interpret();");
    for (int k = 0; k < ROUTINE_OUTPUTS; k++)
        buffer_printf(&job->generated, " %s = operand(%du);", ports[k],
                      step->code[step->outputs[k]].slot);
    unsigned used = 0;
    for (int k = first_operation(step); k < step->length; k++)
        used |= 1U << code_of(step->code[k].op);
    buffer_add(&job->generated, "\n#define EACH_OPERATION(DO)");
    for (RealOp op = REAL_NEGATE; op <= REAL_CHOOSE; op++) {
        static const char *const operands[] = {"", "a", "a, b", "a, b, operand(order.w)"};
        if (used >> op & 1)
            buffer_printf(&job->generated, " DO(%uu, %s(%s))", op, names[op],
                          op == REAL_SERIES ? "a, int(order.z), TERMS" : operands[real_arity(op)]);
    }
    buffer_printf(&job->generated, "\n#define CONSTANTS %du", step->constants);
    shader_define(&job->defines, "REGISTERS", step->slots - step->constants);
    shader_define(&job->defines, "FIRST_ORDER", layout->first_order);
}

void gpu_describe_routines(const Plan *plan, GpuJob *job)
{
    const FormulaTables *tables = formula_tables(plan);
    const Routine *step = &tables->step;
    const Layout layout = layout_of(plan);
    Buffer *text = &job->generated;
    shader_define(&job->defines, "LIMBS", layout.limbs);
    shader_define(&job->defines, "INTERPRETED", layout.interpreted);
    shader_define(&job->defines, "TEXELS", layout.texels);
    buffer_add(text, "\n#define EACH_LIMB(s)");
    for (int k = 0; k < layout.limbs; k++)
        buffer_printf(text, " { const int k = %d; s }", k);
    buffer_add(text, "\n#define START");
    print_routine(text, &tables->start, step->constants);
    buffer_add(text, "\n#define STEP");
    if (layout.interpreted)
        print_interpreted(job, step, &layout);
    else
        print_routine(text, step, 0);
    buffer_add(text, "\n");

    /* llvmpipe makes a loop's first trip even in a branch that no lane takes. */
    const int arithmetic = count_arithmetic(step, false);
    const int rows = layout.limbs > MOST_UNROLLED_LIMBS ? layout.limbs + 1 : 0;
    const int orders = layout.texels - layout.first_order;
    job->trips *= 1 + arithmetic * (rows + 1) + orders * 4;
    job->pass = 16 + 20000 / (arithmetic * instructions_each(layout.limbs) + 100);
}
