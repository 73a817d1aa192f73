#include "plan/wide.h"

#include <assert.h>

#include "base/memory.h"
#include "formula/lower.h"
#include "plan/formula.h"

static const int bits_of_wide[] = {100, 150, 200, 300, WIDE_MOST_BITS};
static const int bits_of_wide32[] = {45, 62, 94, 126, 190, 254, 382};

/* Of a quotient in doubles, and of one in floats that is 2.5 last places off. */
enum { GUESS_BITS_F64 = 50, GUESS_BITS_F32 = 21 };

int wide_grades(Precision precision)
{
    return precision == PRECISION_WIDE ? COUNT_OF(bits_of_wide) : COUNT_OF(bits_of_wide32);
}

int wide_bits(Precision precision, int grade)
{
    assert(grade >= 0 && grade < wide_grades(precision));
    return precision == PRECISION_WIDE ? bits_of_wide[grade] : bits_of_wide32[grade];
}

typedef struct Builder {
    const Plan *plan;
    Lowering lowering;
    mpc_t value; /* scratch */
} Builder;

static void begin(Builder *builder, Routine *routine)
{
    const Plan *plan = builder->plan;
    const bool doubles = plan->precision == PRECISION_WIDE && plan->grade == 0;
    const bool narrow = formula_float_range(plan);
    routine_init(routine, wide_bits(plan->precision, plan->grade),
                 doubles ? GUESS_BITS_F64 : GUESS_BITS_F32);
    routine_add_states(routine, formula_tables(plan)->program.states);
    builder->lowering = (Lowering){.routine = routine,
                                   .exp_limit = narrow ? EXP_LIMIT_F32 : EXP_LIMIT_F64,
                                   .least_divisor = narrow ? LEAST_DIVISOR_F32 : LEAST_DIVISOR_F64,
                                   .log_of_zero = LOG_OF_ZERO};
    mpc_set_prec(builder->value, routine_precision(routine));
}

static Parts complex_setting(Builder *builder, Complex value)
{
    mpc_set_d_d(builder->value, value.re, value.im, MPC_RNDNN);
    return lower_setting(&builder->lowering, builder->value);
}

static int real_setting(Builder *builder, double value)
{
    return complex_setting(builder, (Complex){value, 0}).re;
}

static Parts decimal_setting(Builder *builder, const DecimalComplex *value)
{
    decimal_complex_to_mpc(builder->value, value);
    return lower_setting(&builder->lowering, builder->value);
}

/* The tests of reference/formula.inc, which a view of the edge of a band needs in full. */
static int ending(Builder *builder, bool may_arrive)
{
    const FormulaTables *tables = formula_tables(builder->plan);
    Routine *r = builder->lowering.routine;
    const int goes_on = routine_number(r, ENDING_NONE), *out = r->outputs;
    if (tables->orbit == ORBIT_SPHERE)
        return goes_on;
    const int norm = real_norm(r, (Parts){out[PORT_Z], out[PORT_Z + 1]});
    int inside = goes_on;
    if (orbit_arrives(tables->orbit) && may_arrive) {
        const int arrival = real_setting(builder, tables->arrival), last = out[PORT_W + 1];
        const int noise =
            real_mul(r, real_setting(builder, tables->noise), real_add(r, norm, arrival));
        const int stays = real_if_at_most(r, out[PORT_W], real_add(r, last, noise),
                                          routine_number(r, ENDING_ARRIVED), goes_on);
        inside = real_if_at_most(r, last, real_add(r, arrival, noise), stays, goes_on);
    }
    return real_if_at_most(r, norm, real_setting(builder, builder->plan->escape), inside,
                           routine_number(r, ENDING_BEYOND));
}

/* origin + factor * step, for a real factor. */
static Parts moved(Routine *r, Parts origin, int factor, Parts step)
{
    return (Parts){real_add(r, origin.re, real_mul(r, factor, step.re)),
                   real_add(r, origin.im, real_mul(r, factor, step.im))};
}

static Parts first_z(Builder *builder)
{
    const Plan *plan = builder->plan;
    const Complex given = decimal_complex_to_complex(&plan->scene.start);
    return given.re == plan->start.re && given.im == plan->start.im
               ? decimal_setting(builder, &plan->scene.start)
               : complex_setting(builder, plan->start);
}

/* Takes the routine's outputs through a program. `c` counts only in the parameter plane. */
static bool run(Builder *builder, const Program *program, const Expr *function, Parts c,
                Error *error)
{
    const Plan *plan = builder->plan;
    if (plan->julia)
        c = decimal_setting(builder, &plan->scene.c);
    mpc_ptr parameter = builder->value; /* -1 / omega, or the pixel that dc/dpixel is */
    if (plan->scene.fractal == FRACTAL_NEWTON) {
        decimal_complex_to_mpc(parameter, &plan->scene.omega);
        mpc_ui_div(parameter, 1, parameter, MPC_RNDNN);
        mpc_neg(parameter, parameter, MPC_RNDNN);
    } else {
        mpc_set_d(parameter, plan->grid.pixel, MPC_RNDNN);
    }
    return lower_program(&builder->lowering, program, function, c, parameter, error);
}

static bool build_start(Builder *builder, Routine *r, Error *error)
{
    const Plan *plan = builder->plan;
    const FormulaTables *tables = formula_tables(plan);
    begin(builder, r);
    Parts point = decimal_setting(builder, &plan->scene.center);
    point = moved(r, point, PORT_Z, complex_setting(builder, plan->grid.right));
    point = moved(r, point, PORT_Z + 1, complex_setting(builder, plan->grid.down));
    if (tables->paired)
        point = moved(r, point, real_setting(builder, tables->spread), (Parts){PORT_W, PORT_W + 1});
    lower_output(r, PORT_Z, plan->julia ? point : first_z(builder));
    lower_output(r, PORT_W, complex_setting(builder, tables->first_w));
    if (!plan->julia)
        lower_output(r, PORT_C, point);
    for (int k = PORT_STATE; k < r->ports; k++)
        r->outputs[k] = routine_number(r, 0);
    if (tables->begin.code && !run(builder, &tables->begin, plan->function->start, point, error))
        return false;
    r->outputs[PORT_ENDING] = ending(builder, false);
    routine_finish(r);
    return true;
}

static bool build_step(Builder *builder, Routine *r, Error *error)
{
    const Plan *plan = builder->plan;
    begin(builder, r);
    if (!run(builder, &formula_tables(plan)->program, plan->function, (Parts){PORT_C, PORT_C + 1},
             error))
        return false;
    r->outputs[PORT_ENDING] = ending(builder, true);
    routine_finish(r);
    return true;
}

bool wide_build(Plan *plan, Error *error)
{
    FormulaTables *tables = plan->tables;
    Builder builder = {.plan = plan};
    mpc_init2(builder.value, WIDE_MOST_BITS);
    const bool ok =
        build_start(&builder, &tables->start, error) && build_step(&builder, &tables->step, error);
    mpc_clear(builder.value);
    return ok;
}
