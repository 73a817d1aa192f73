/*
 * Nothing that a user typed is printed: only numbers, as their bits. The table holds the step's
 * constants, then the start's, and then the instructions of those two that are interpreted.
 */
#include "gpu/routine.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/integer.h"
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
    int start_order; /* and those of the step's instructions */
    int texels;
    bool interpreted; /* the step is; so is a start that has instructions in the table */
} Layout;

static int first_operation(const Routine *routine)
{
    return routine->ports + routine->constants;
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

static int count_orders(const Routine *routine)
{
    return routine->length - first_operation(routine);
}

static int printed_size(const Routine *routine, int limbs)
{
    return count_arithmetic(routine, true) * instructions_each(limbs) +
           count_orders(routine) * (limbs + 2);
}

static Layout layout_of(const Plan *plan)
{
    const FormulaTables *tables = formula_tables(plan);
    const Routine *step = &tables->step, *start = &tables->start;
    Layout layout = {.limbs = plan->grade == 0 ? 0 : (step->bits + 2 + 31) / 32};
    layout.size = layout.limbs / 4 + 1;
    layout.first_order = (step->constants + start->constants) * layout.size;
    const bool long_start = tables->begin.code && printed_size(start, layout.limbs) > MOST_PRINTED;
    layout.interpreted = printed_size(step, layout.limbs) > MOST_PRINTED || long_start ||
                         layout.first_order > MOST_UNIFORMS;
    layout.start_order = layout.first_order + (layout.interpreted ? count_orders(step) : 0);
    layout.texels = layout.start_order + (long_start ? count_orders(start) : 0);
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

/* The interpreter numbers the constants of both routines, and then its registers. */
static int shared_slot(const FormulaTables *tables, const Routine *routine, int index)
{
    const int slot = routine->code[index].slot;
    if (routine == &tables->start)
        return slot + tables->step.constants;
    return slot < routine->constants ? slot : slot + tables->start.constants;
}

static Texel order_texel(const FormulaTables *tables, const Routine *routine, int order)
{
    const int index = first_operation(routine) + order;
    const RealInstruction *at = &routine->code[index];
    return (Texel){.ints = {(int)code_of(at->op) | at->terms << 4 | (at->op == REAL_SUB) << 12 |
                                shared_slot(tables, routine, index) << 13,
                            shared_slot(tables, routine, at->a),
                            shared_slot(tables, routine, at->b),
                            shared_slot(tables, routine, at->c)}};
}

static Texel table_texel(const Plan *plan, const Layout *layout, int index)
{
    const FormulaTables *tables = formula_tables(plan);
    if (index >= layout->start_order)
        return order_texel(tables, &tables->start, index - layout->start_order);
    if (index >= layout->first_order)
        return order_texel(tables, &tables->step, index - layout->first_order);
    const int slot = index / layout->size, of_start = slot - tables->step.constants;
    const Routine *routine = of_start < 0 ? &tables->step : &tables->start;
    const int at = routine->ports + (of_start < 0 ? slot : of_start);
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

static void print_port(Buffer *text, int port)
{
    static const char *const fixed[PORT_STATE] = {"z.re", "z.im", "w.re",  "w.im",
                                                  "c.re", "c.im", "ending"};
    if (port < PORT_STATE)
        buffer_add(text, fixed[port]);
    else
        buffer_printf(text, "orbit.states[%d].%s", (port - PORT_STATE) / 2,
                      (port - PORT_STATE) % 2 ? "im" : "re");
}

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
        print_port(text, index);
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
    for (int k = 0; k < routine->ports; k++) {
        buffer_add(text, " \\\n    ");
        print_port(text, k);
        buffer_add(text, " = ");
        print_operand(text, routine, routine->outputs[k], base);
        buffer_add(text, ";");
    }
}

/* Its instructions are the texels from `first` on. */
static void print_interpreted(Buffer *text, const FormulaTables *tables, const Routine *routine,
                              int first)
{
    for (int k = 0; k < routine->ports; k++) {
        if (k == PORT_ENDING)
            continue;
        buffer_printf(text, " registers[%d] = ", k);
        print_port(text, k);
        buffer_add(text, ";");
    }
    buffer_printf(text, " interpret(%d, %d); ", first, first + count_orders(routine));
    for (int k = 0; k < routine->ports; k++) {
        print_port(text, k);
        buffer_printf(text, " = operand(%du); ", shared_slot(tables, routine, routine->outputs[k]));
    }
}

static void define_interpreter(GpuJob *job, const FormulaTables *tables, bool with_start)
{
    unsigned used = 0;
    int registers = 0;
    for (int which = 0; which <= with_start; which++) {
        const Routine *routine = which ? &tables->start : &tables->step;
        for (int k = first_operation(routine); k < routine->length; k++)
            used |= 1U << code_of(routine->code[k].op);
        const int own = routine->slots - routine->constants;
        registers = own > registers ? own : registers;
    }
    buffer_add(&job->generated, "\n#define EACH_OPERATION(DO)");
    for (RealOp op = REAL_NEGATE; op <= REAL_CHOOSE; op++) {
        static const char *const operands[] = {"", "a", "a, b", "a, b, operand(order.w)"};
        if (used >> op & 1)
            buffer_printf(&job->generated, " DO(%uu, %s(%s))", op, names[op],
                          op == REAL_SERIES ? "a, int(order.z), TERMS" : operands[real_arity(op)]);
    }
    buffer_printf(&job->generated, "\n#define CONSTANTS %du",
                  tables->step.constants + tables->start.constants);
    shader_define(&job->defines, "REGISTERS", registers);
}

/* llvmpipe makes a loop's first trip even in a branch that no lane takes. */
static int count_trips(const Routine *routine, int limbs, int orders)
{
    const int rows = limbs > MOST_UNROLLED_LIMBS ? limbs + 1 : 0;
    return 1 + count_arithmetic(routine, false) * (rows + 1) + orders * 4;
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
    const int start_orders = layout.texels - layout.start_order;
    buffer_add(text, "\n#define START");
    if (start_orders > 0)
        print_interpreted(text, tables, &tables->start, layout.start_order);
    else
        print_routine(text, &tables->start, step->constants);
    buffer_add(text, "\n#define STEP");
    if (layout.interpreted) {
        print_interpreted(text, tables, step, layout.first_order);
        define_interpreter(job, tables, start_orders > 0);
    } else {
        print_routine(text, step, 0);
    }
    buffer_add(text, "\n");

    job->trips *= count_trips(step, layout.limbs, layout.start_order - layout.first_order);
    if (tables->begin.code) {
        /* Every dispatch makes the starts, and its steps share the trips that those leave. */
        const int left =
            GPU_LOOP_TRIPS -
            (1 + tables->paired) * count_trips(&tables->start, layout.limbs, start_orders);
        job->trips = left < job->trips ? GPU_LOOP_TRIPS + 1
                                       : (int)divide_up(GPU_LOOP_TRIPS, left / job->trips);
    }
    const int arithmetic = count_arithmetic(step, false);
    job->pass = 16 + 20000 / (arithmetic * instructions_each(layout.limbs) + 100);
}
