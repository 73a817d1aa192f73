/* Prints a program as GLSL. Nothing that a user typed is printed: only numbers, as their bits. */
#include "plan/formula.h"

#include <inttypes.h>
#include <string.h>

#include "base/memory.h"
#include "formula/series.h"
#include "gpu/routine.h"

typedef struct Printer {
    Buffer *text;
    bool single;
} Printer;

static void print_real(Printer printer, double value)
{
    if (printer.single) {
        const float rounded = (float)value;
        uint32_t bits;
        memcpy(&bits, &rounded, sizeof bits);
        buffer_printf(printer.text, "uintBitsToFloat(0x%" PRIX32 "u)", bits);
    } else {
        uint64_t bits;
        memcpy(&bits, &value, sizeof bits);
        buffer_printf(printer.text, "packDouble2x32(uvec2(0x%" PRIX32 "u, 0x%" PRIX32 "u))",
                      (uint32_t)bits, (uint32_t)(bits >> 32));
    }
}

static void print_vector(Printer printer, const char *type, const double *values, int count)
{
    buffer_printf(printer.text, "%s(", type);
    for (int k = 0; k < count; k++) {
        print_real(printer, values[k]);
        buffer_add(printer.text, k + 1 < count ? ", " : ")");
    }
}

static void define_real(Printer printer, const char *name, double value)
{
    buffer_printf(printer.text, "\n#define %s ", name);
    print_real(printer, value);
}

static void define_parts(Printer printer, const char *name, const double parts[3])
{
    const double values[] = {parts[0], parts[1], parts[2], 1 / (parts[0] + parts[1] + parts[2])};
    buffer_printf(printer.text, "\n#define %s ", name);
    print_vector(printer, "Parts", values, 4);
}

/* Horner's rule. */
static void define_series(Printer printer, const char *name, Series series, int terms)
{
    buffer_printf(printer.text, "\n#define %s(t) ", name);
    for (int k = 0; k < terms; k++) {
        buffer_add(printer.text, k == 0 ? "(" : " + t * (");
        print_real(printer, series_coefficient(series, k));
    }
    for (int k = 0; k < terms; k++)
        buffer_add(printer.text, ")");
}

static void define_constants(Printer printer)
{
    const SeriesPlan series = series_plan(printer.single);
    define_series(printer, "EXP_EVEN", SERIES_EVEN, series.exp_terms);
    define_series(printer, "EXP_ODD", SERIES_ODD, series.exp_terms);
    define_series(printer, "CIRCLE_EVEN", SERIES_EVEN, series.circle_terms);
    define_series(printer, "CIRCLE_ODD", SERIES_ODD, series.circle_terms);
    define_series(printer, "LOG_RATIO", SERIES_RATIO, series.log_terms);
    define_series(printer, "ANGLE_RATIO", SERIES_RATIO, series.angle_terms);
    define_parts(printer, "HALF_PI_PARTS", series.half_pi);
    define_parts(printer, "LN2_PARTS", series.ln2);
    define_real(printer, "EXP_LIMIT", printer.single ? EXP_LIMIT_F32 : EXP_LIMIT_F64);
    define_real(printer, "LEAST_DIVISOR", printer.single ? LEAST_DIVISOR_F32 : LEAST_DIVISOR_F64);
    define_real(printer, "LOG_OF_ZERO", LOG_OF_ZERO);
}

static void print_instruction(Printer printer, const Instruction *instruction)
{
#define NAME(op) [op] = #op,
    static const char *const names[] = {
        [OP_Z] = "z", [OP_W] = "w", [OP_C] = "c", EACH_OPERATION(NAME)};
#undef NAME
    if (instruction->op == OP_CONSTANT) {
        print_vector(printer, "Pair", (double[]){instruction->value.re, instruction->value.im}, 2);
        return;
    }
    const int operands[] = {instruction->a, instruction->b, instruction->c};
    const int arity = op_arity(instruction->op);
    buffer_add(printer.text, names[instruction->op]);
    for (int k = 0; k < arity && k < COUNT_OF(operands); k++)
        buffer_printf(printer.text, "%sv%d%s", k == 0 ? "(" : ", ", operands[k],
                      k + 1 < arity ? "" : ")");
}

/* Its parameters are numbered on from `*parameters`. */
static void define_program(Printer printer, const char *name, const Program *program,
                           int *parameters)
{
    buffer_printf(printer.text, "\n#define %s", name);
    for (int k = 0; k < program->length; k++) {
        const Instruction *at = &program->code[k];
        buffer_printf(printer.text, " \\\n    Pair v%d = ", k);
        if (at->op == OP_PARAMETER)
            buffer_printf(printer.text, "parameters[%d]", (*parameters)++);
        else if (at->op == OP_STATE)
            buffer_printf(printer.text, "orbit.states[%d]", at->node);
        else
            print_instruction(printer, at);
        buffer_add(printer.text, ";");
    }
    for (int k = 0; k < program->states; k++)
        buffer_printf(printer.text, " orbit.states[%d] = v%d;", k, program->next_state[k]);
    if (program->code)
        buffer_printf(printer.text, " z = v%d, w = v%d;", program->next_z, program->next_w);
}

static void define_programs(Printer printer, const FormulaTables *tables)
{
    int parameters = 0;
    define_program(printer, "STEP", &tables->program, &parameters);
    define_program(printer, "START", &tables->begin, &parameters);
    buffer_printf(printer.text, "\nuniform Pair parameters[%d];\n", parameters + !parameters);
}

/* A macro that repeats a statement for each k below the count. */
static void define_each(Buffer *text, const char *name, int count)
{
    buffer_printf(text, "\n#define %s(s)", name);
    for (int k = 0; k < count; k++)
        buffer_printf(text, " { const int k = %d; s }", k);
}

static bool describe(const Gpu *gpu, const Plan *plan, GpuJob *job, Error *error)
{
    (void)error;
    const FormulaTables *tables = formula_tables(plan);
    const Printer printer = {&job->generated, !gpu_uses_doubles(plan)};
    define_real(printer, "TOGETHER_NORM", TOGETHER_NORM);
    define_real((Printer){printer.text, true}, "POINT_INFINITY", POINT_INFINITY);
    define_each(printer.text, "EACH_STATE", tables->program.states);
    define_each(printer.text, "EACH_WATCHED", tables->watched);
    shader_define(&job->defines, "STATES", tables->program.states);
    shader_define(&job->defines, "WATCHED", tables->watched);

    /* A short step alone leaves the device waiting; copies of a long one take long to compile. */
    const bool wide = plan_is_wide(plan);
    const int cost = wide ? INT32_MAX : program_cost(&tables->program),
              orbits = tables->paired ? 2 : 1;
    job->shader = "formula.comp";
    job->lanes = cost > 8 ? 1 : 2;
    job->trips = (tables->keeps_end ? 2 * orbits : 1) * (wide ? 1 : 2); /* rounds, of loops */
    job->pass = cost > 8 ? 64 : cost > 2 ? 256 : 1024;
    if (wide) {
        gpu_describe_routines(plan, job);
    } else {
        define_constants(printer);
        define_programs(printer, tables);
    }
    job->pass *= gpu->base.software ? 4 : 1; /* llvmpipe is slow to save and resume a State */
    shader_define(&job->defines, "WIDE", wide);
    job->most_steps = orbits * ((int64_t)tables->steps + 1);
    shader_define(&job->defines, "STRIDE", cost > 8 ? 1 : cost > 2 ? 4 : 6);
    shader_define(&job->defines, "STRIDES", cost > 2 ? 1 : cost > 1 ? 2 : 4);
    /* A default bailout may move with a parameter. */
    shader_define(&job->defines, "SUMS", plan->bailout >= 64 && !plan->function->parameter_count);
    shader_define(&job->defines, "ORBIT", (int)tables->orbit);
    shader_define(&job->defines, "PAIRED", tables->paired);
    shader_define(&job->defines, "KEEPS_END", tables->keeps_end);
    return true;
}

static int list_parameters(const Program *program, Complex *values)
{
    int count = 0;
    for (int k = 0; k < program->length; k++)
        if (program->code[k].op == OP_PARAMETER)
            values[count++] = program->code[k].value;
    return count;
}

static bool bind(Gpu *gpu, const Plan *plan, const Region *region, Error *error)
{
    const FormulaTables *tables = formula_tables(plan);
    Complex parameters[2 * PROGRAM_MAX_PARAMETERS];
    int count = list_parameters(&tables->program, parameters);
    count += list_parameters(&tables->begin, parameters + count);
    gpu_set_pairs(gpu, plan, "parameters", parameters, count);
    gpu_set_pairs(gpu, plan, "first_w", &tables->first_w, 1);
    gpu_set_real(gpu, plan, "far", tables->far);
    gpu_set_real(gpu, plan, "arrival", tables->arrival);
    gpu_set_real(gpu, plan, "noise_share", tables->noise);
    gpu_set_real(gpu, plan, "spread", tables->spread);
    glUniform1i(gpu_uniform(gpu, "last_step"), tables->steps);
    glUniform1f(gpu_uniform(gpu, "low_level"), tables->low_level);
    glUniform1f(gpu_uniform(gpu, "high_level"), tables->high_level);
    glUniform1f(gpu_uniform(gpu, "arrival_level"), tables->arrival_level);
    glUniform1ui(gpu_uniform(gpu, "seed"), formula_seed(plan, region));
    return !plan_is_wide(plan) || gpu_bind_routines(gpu, plan, error);
}

const GpuKernel gpu_kernel_formula = {.kernel = KERNEL_FORMULA, .describe = describe, .bind = bind};
