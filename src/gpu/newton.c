#include "gpu/newton.h"

#include "base/log2.h"
#include "deep/newton.h"
#include "gpu/texels.h"

/* These agree with newton_tables.glsl. */
enum { UNIT_NUMBERS = 1, UNIT_SCALED_NUMBERS, UNIT_STAGES };

static const DeepNewtonTables *journey_of(const Plan *plan)
{
    static const DeepNewtonTables none;
    return plan->kernel == KERNEL_DEEP_NEWTON ? deep_newton_tables(plan) : &none;
}

/* By squares and products from the highest bit down. */
static void write_power(Buffer *text, int exponent)
{
    if (exponent == 1) {
        buffer_printf(text, "z");
        return;
    }
    buffer_printf(text, "%spair_square(", exponent % 2 ? "pair_mul(" : "");
    write_power(text, exponent / 2);
    buffer_printf(text, ")%s", exponent % 2 ? ", z)" : "");
}

/* Leaves the sum in `value`. Its first term is 1 for the bottom. */
static void write_sum(Buffer *text, const NewtonSum *sum, bool top)
{
    buffer_printf(text, "    Pair value = %s", top ? "times_constant(" : "");
    write_power(text, sum->powers[0]);
    buffer_printf(text, "%s;\n", top ? ", top[0])" : "");
    for (int k = 1; k < sum->count; k++) {
        buffer_printf(text, "    value = pair_add(value, %s[%d]);\n", top ? "top" : "bottom", k);
        if (sum->powers[k] > 0) {
            buffer_printf(text, "    value = pair_mul(value, ");
            write_power(text, sum->powers[k]);
            buffer_printf(text, ");\n");
        }
    }
}

static void write_sums(Buffer *text, const NewtonTables *tables)
{
    const bool has_bottom = tables->bottom.powers[0] > 0, has_top = tables->top.powers[0] > 0;
    buffer_printf(text, "Pair bottom_at(Pair z)\n{\n");
    if (has_bottom)
        write_sum(text, &tables->bottom, false);
    buffer_printf(text, "    return %s;\n}\n\n", has_bottom ? "value" : "Pair(1, 0)");
    buffer_printf(text, "Pair top_times(Pair z, Pair factor)\n{\n");
    if (has_top)
        write_sum(text, &tables->top, true);
    buffer_printf(text, "    return %s;\n}\n",
                  has_top ? "pair_mul(value, factor)" : "times_constant(factor, top[0])");
}

bool gpu_describe_newton(const Gpu *gpu, const Plan *plan, GpuJob *job, Error *error)
{
    (void)error;
    const NewtonTables *tables = newton_tables(plan);
    const DeepNewtonTables *journey = journey_of(plan);
    const bool pairs = plan->precision == PRECISION_DEEP32;
    job->shader = pairs ? "newton_pairs.comp" : "newton.comp";
    job->pass = pairs ? 64 : 128;
    job->most_steps += journey->stage_count - journey->steps;
    job->trips = tables->factored || tables->careful ? 4 * plan->anchor_count + NEWTON_LEAPS + 4
                                                     : tables->watch.count + 2;
    /* One stage, or a few, are within what GPU_LOOP_TRIPS leaves to spare. */
    if (journey->term_count > 1024)
        job->trips += 2 * POLYNOMIAL_MAX_DEGREE;
    if (pairs)
        return true;

    /* Orbits are short, and an invocation costs a software device as much as several steps. */
    const bool brief = plan->kernel == KERNEL_NEWTON && !tables->factored && !tables->careful;
    job->lanes = brief && gpu->base.software ? 4 : 1;
    job->trips *= job->lanes;
    shader_define(&job->defines, "STAGES", plan->kernel == KERNEL_DEEP_NEWTON);
    shader_define(&job->defines, "FACTORED", tables->factored);
    buffer_printf(&job->generated, "\n"); /* it is included whatever #if surrounds it */
    if (!tables->factored) {
        shader_define(&job->defines, "CAREFUL", tables->careful);
        shader_define(&job->defines, "REAL", tables->real);
        shader_define(&job->defines, "ROOTS", plan->anchor_count);
        shader_define(&job->defines, "WATCHED", tables->watch.count);
        shader_define(&job->defines, "FOLD", tables->watch.fold_re + 2 * tables->watch.fold_im);
        write_sums(&job->generated, tables);
    }
    return true;
}

static int32_t first_leap(const Plan *plan)
{
    return (plan->anchor_count + 1) * 2 * plan->anchor_count;
}

static int32_t first_term(const Plan *plan)
{
    return first_leap(plan) + NEWTON_LEAPS + 1;
}

static Scaled number_at(const Plan *plan, int32_t index)
{
    const NewtonTables *tables = newton_tables(plan);
    if (index < first_leap(plan))
        return scaled_make(tables->offsets[index], 0);
    if (index < first_leap(plan) + NEWTON_LEAPS)
        return tables->leaps[index - first_leap(plan)];
    if (index < first_term(plan))
        return tables->pull;
    return scaled_make(journey_of(plan)->terms[index - first_term(plan)], 0);
}

static Texel number_texel(const Plan *plan, int32_t index)
{
    return texel_of(plan, scaled_to_complex(number_at(plan, index)));
}

static Texel scaled_texel(const Plan *plan, int32_t half)
{
    const Scaled number = number_at(plan, half / 2);
    return half % 2 ? (Texel){{number.exponent}} : texel_of(plan, scaled_mantissa(number));
}

static Texel stage_texel(const Plan *plan, int32_t index)
{
    const NewtonStage stage = journey_of(plan)->stages[index];
    return (Texel){{first_term(plan) + stage.first, stage.top, stage.bottom}};
}

static bool bind_tables(Gpu *gpu, const Plan *plan, Error *error)
{
    const DeepNewtonTables *journey = journey_of(plan);
    const int64_t numbers = (int64_t)first_term(plan) + journey->term_count;
    glUniform1i(gpu_uniform(gpu, "root_count"), plan->anchor_count);
    glUniform1i(gpu_uniform(gpu, "first_leap"), first_leap(plan));
    glUniform1i(gpu_uniform(gpu, "leap_count"), newton_tables(plan)->leap_count);
    glUniform1i(gpu_uniform(gpu, "pull_place"), first_term(plan) - 1);
    glUniform1i(gpu_uniform(gpu, "far_exponent"), newton_tables(plan)->far_exponent);
    glUniform1i(gpu_uniform(gpu, "stage_count"), journey->stage_count);
    glUniform1i(gpu_uniform(gpu, "journey_exponent"), journey->exponent);
    return gpu_bind_texels(gpu, plan, UNIT_NUMBERS, numbers, number_texel, error) &&
           gpu_bind_texels(gpu, plan, UNIT_SCALED_NUMBERS, 2 * numbers, scaled_texel, error) &&
           (journey->stage_count == 0 ||
            gpu_bind_texels(gpu, plan, UNIT_STAGES, journey->stage_count, stage_texel, error));
}

static void bind_coefficients(const Gpu *gpu, const Plan *plan)
{
    const NewtonTables *tables = newton_tables(plan);
    Complex roots[POLYNOMIAL_MAX_DEGREE];
    for (int k = 0; k < plan->anchor_count; k++)
        roots[k] = complex_scale(newton_offsets(plan, plan->anchor_count)[k], -1);
    gpu_set_pairs(gpu, plan, "roots", roots, plan->anchor_count);
    gpu_set_pairs(gpu, plan, "watched", tables->watch.roots, tables->watch.count);
    gpu_set_pairs(gpu, plan, "top", tables->top.terms, plan->anchor_count);
    gpu_set_pairs(gpu, plan, "bottom", tables->bottom.terms, plan->anchor_count);
    gpu_set_pairs(gpu, plan, "shrink", &tables->shrink, 1);
    gpu_set_real(gpu, plan, "far", tables->far);
    gpu_set_real(gpu, plan, "tiny", tables->tiny);
}

static void bind_singles(const Gpu *gpu, const Plan *plan)
{
    const NewtonTables *tables = newton_tables(plan);
    gpu_set_pairs(gpu, plan, "grid_center", &tables->grid.center, 1);
    gpu_set_pairs(gpu, plan, "grid_rest", &tables->grid.rest, 1);
    gpu_set_pairs(gpu, plan, "grid_right", &tables->grid.right, 1);
    gpu_set_pairs(gpu, plan, "grid_down", &tables->grid.down, 1);
    gpu_set_real(gpu, plan, "arrival", tables->arrival);
    gpu_set_real(gpu, plan, "first_before", tables->before);
    if (!tables->factored)
        bind_coefficients(gpu, plan);
}

static void bind_pairs(const Gpu *gpu, const Plan *plan, const Region *region)
{
    const NewtonTables *tables = newton_tables(plan);
    const Scaled arrival = scaled_real(tables->arrival);
    gpu_bind_deep(gpu, plan, &journey_of(plan)->grid, region);
    gpu_set_numbers(gpu, plan, "arrival", &(Complex){arrival.re, 0}, 1);
    glUniform1i(gpu_uniform(gpu, "arrival_exponent"), arrival.exponent);
    glUniform1f(gpu_uniform(gpu, "first_log_before"), log2_double(tables->before));
}

bool gpu_bind_newton(Gpu *gpu, const Plan *plan, const Region *region, Error *error)
{
    const NewtonTables *tables = newton_tables(plan);
    glUniform1i(gpu_uniform(gpu, "first_anchor"), tables->anchor);
    glUniform1i(gpu_uniform(gpu, "journey_steps"), journey_of(plan)->steps);
    glUniform1f(gpu_uniform(gpu, "log_square"), tables->log_square);
    if (plan->precision == PRECISION_DEEP32)
        bind_pairs(gpu, plan, region);
    else
        bind_singles(gpu, plan);
    const bool has_tables = tables->factored || tables->careful || plan->kernel != KERNEL_NEWTON;
    return !has_tables || bind_tables(gpu, plan, error);
}
