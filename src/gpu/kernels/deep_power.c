#include "deep/cells.h"
#include "deep/power.h"
#include "gpu/kernel.h"
#include "gpu/texels.h"

enum { PLAIN_RUN = 64, SCALED_RUN = 16, BISECTIONS = 8 };

static const double VAST = 0x1p60;

static bool is_single(const Plan *plan)
{
    return plan->precision == PRECISION_DELTA32;
}

/* A plain step needs |z|^2 and |delta|^2 of at least 2 to this, or the last bits would underflow.
 */
static int32_t plain_least(const Plan *plan)
{
    if (gpu_uses_doubles(plan))
        return -1600 / plan->degree;
    return (is_single(plan) ? -200 : -128) / plan->degree;
}

static bool describe(const Gpu *gpu, const Plan *plan, GpuJob *job, Error *error)
{
    (void)gpu, (void)error;
    const int power_trips = plan->degree == 2 ? 0 : 14;
    const int round_trips = 1 + BISECTIONS + power_trips;
    job->shader = "deep_power.comp";
    job->trips = 2 + power_trips + (SCALED_RUN + 1) * round_trips / PLAIN_RUN + 1;
    job->pass = 512;
    /* A run may end after one step, and steps that are gathered may be taken twice. */
    job->most_steps = 2 * ((int64_t)plan->iterations + 1) * PLAIN_RUN;
    shader_define(&job->defines, "SINGLE", is_single(plan));
    shader_define(&job->defines, "SQUARE", plan->degree == 2);
    shader_define(&job->defines, "PLAIN_RUN", PLAIN_RUN);
    shader_define(&job->defines, "SCALED_RUN", SCALED_RUN);
    return true;
}

/* Beyond floats, or nearly. */
static bool is_vast(const Plan *plan, int32_t at)
{
    return !gpu_uses_doubles(plan) && complex_extent(deep_power_tables(plan)->orbit.z[at]) > VAST;
}

/* Below this exponent of |z|^2 or |delta|^2, a sample needs more than a plain step. */
static int32_t trigger_at(const Plan *plan, int32_t at)
{
    const DeepPowerTables *tables = deep_power_tables(plan);
    const OrbitEnd *end = &tables->ends[at >= tables->start];
    if ((at == end->last && end->again >= 0) || is_vast(plan, at))
        return INT32_MAX;
    const SkipChain chain = skips_chain_at(&tables->skips, at);
    const int32_t reach = chain.count ? tables->skips.skips[chain.first].reach : INT32_MIN;
    return reach > plain_least(plan) ? reach : plain_least(plan);
}

static Texel plain_texel(const Plan *plan, int32_t at)
{
    const DeepPowerTables *tables = deep_power_tables(plan);
    Texel texel = texel_of(plan, is_vast(plan, at) ? (Complex){0, 0} : tables->orbit.z[at]);
    if (is_single(plan)) {
        const int32_t trigger = trigger_at(plan, at);
        texel.floats[2] = at == tables->ends[at >= tables->start].last ? 0x1p100F : 0;
        texel.floats[3] = (float)power_of_two(trigger < 126 ? trigger : 126);
    }
    return texel;
}

static Texel two_singles(const Complex *values)
{
    return (Texel){.floats = {(float)values[0].re, (float)values[0].im, (float)values[1].re,
                              (float)values[1].im}};
}

enum { CELL_TEXELS = 1 + PATCH_TERMS / 2 };

static Texel cell_texel(const Plan *plan, int32_t index)
{
    const Cell *cell = &deep_power_tables(plan)->cells->cells[index / CELL_TEXELS];
    if (index % CELL_TEXELS == 0)
        return (Texel){{cell->n, cell->at, cell->exponent}};
    return two_singles(cell->terms + 2 * (index % CELL_TEXELS - 1));
}

static bool bind_cells(Gpu *gpu, const Plan *plan, const Region *region, Error *error)
{
    const CellGrid *grid = deep_power_tables(plan)->cells;
    glUniform2i(gpu_uniform(gpu, "cell_size"), grid->width, grid->height);
    glUniform2i(gpu_uniform(gpu, "cell_counts"), grid->columns, grid->rows);
    glUniform2f(gpu_uniform(gpu, "cell_shift"), region->dx + 0.5F, region->dy + 0.5F);
    gpu_set_pairs(gpu, plan, "cell_right", &grid->right, 1);
    gpu_set_pairs(gpu, plan, "cell_down", &grid->down, 1);
    gpu_set_real(gpu, plan, "cell_pixel", grid->pixel);
    return gpu_bind_texels(gpu, plan, 6, grid->columns * grid->rows * CELL_TEXELS, cell_texel,
                           error);
}

static Texel chain_texel(const Plan *plan, int32_t at)
{
    const SkipChain chain = skips_chain_at(&deep_power_tables(plan)->skips, at);
    return (Texel){{chain.first, chain.count, trigger_at(plan, at)}};
}

static Texel point_texel(const Plan *plan, int32_t index)
{
    const OrbitPoints *orbit = &deep_power_tables(plan)->orbit;
    const Scaled z = orbit_z(orbit, index / 2);
    if (index % 2 == 0)
        return texel_of(plan, scaled_mantissa(z));
    const Scaled gap = orbit_gap(orbit, index / 2);
    const Texel mantissa = texel_of(plan, scaled_mantissa(gap));
    return (Texel){{mantissa.ints[0], mantissa.ints[gpu_uses_doubles(plan) ? 1 : 2], z.exponent,
                    gap.exponent}};
}

static Texel skip_scale_texel(const Plan *plan, int32_t index)
{
    const Skip *skip = &deep_power_tables(plan)->skips.skips[index];
    return (Texel){{skip->a_exponent, skip->b_exponent, skip->length, skip->reach}};
}

static int skip_texels(const Plan *plan)
{
    return is_single(plan) ? 2 : 4;
}

static Texel skip_term_texel(const Plan *plan, int32_t index)
{
    const Skip *skip = &deep_power_tables(plan)->skips.skips[index / skip_texels(plan)];
    const Complex terms[] = {skip->a, skip->b, skip->q, skip->r};
    return is_single(plan) ? two_singles(&terms[index % 2 * 2]) : texel_of(plan, terms[index % 4]);
}

static Texel skip_sum_texel(const Plan *plan, int32_t index)
{
    const Gathered run = deep_power_tables(plan)->gathered[index];
    return (Texel){.floats = {run.keep, run.own}};
}

/* Plain steps go on below this |z|^2, which also keeps the next one in range. */
static double near_escape(const Plan *plan)
{
    const DeepPowerTables *tables = deep_power_tables(plan);
    if (gpu_uses_doubles(plan))
        return fmin(tables->near_escape, exp2(1000.0 / plan->degree));
    const bool vast = tables->grid.reach * power_of_two(tables->grid.exponent) > VAST;
    return vast ? 0 : fmin(plan->escape * (1 - 0x1p-20), exp2(120.0 / plan->degree));
}

static bool bind(Gpu *gpu, const Plan *plan, const Region *region, Error *error)
{
    const DeepPowerTables *tables = deep_power_tables(plan);
    const GLint ends[] = {tables->ends[0].last, tables->ends[0].again, tables->ends[1].last,
                          tables->ends[1].again};
    gpu_bind_deep(gpu, plan, &tables->grid, region);
    gpu_set_numbers(gpu, plan, "deep_pixel", &(Complex){tables->grid.pixel, 0}, 1);
    glUniform1i(gpu_uniform(gpu, "degree"), plan->degree);
    glUniform1i(gpu_uniform(gpu, "plain_run"), PLAIN_RUN);
    glUniform1i(gpu_uniform(gpu, "julia"), plan->julia);
    glUniform1i(gpu_uniform(gpu, "plain_least"), plain_least(plan));
    glUniform1i(gpu_uniform(gpu, "deep_exponent"), tables->grid.exponent);
    glUniform1i(gpu_uniform(gpu, "deep_floor"), tables->floor);
    glUniform1i(gpu_uniform(gpu, "orbit_start"), tables->start);
    glUniform2iv(gpu_uniform(gpu, "orbit_ends"), 2, ends);
    glUniform1i(gpu_uniform(gpu, "escaped_exponent"), exponent_of(plan->bailout) + 2);
    gpu_set_real(gpu, plan, "near_escape", near_escape(plan));
    gpu_set_pairs(gpu, plan, "trap_center", &tables->trap.center, 1);
    gpu_set_real(gpu, plan, "trap_norm", tables->trap.norm);
    glUniform1i(gpu_uniform(gpu, "trap_count"), tables->trap.count);
    glUniform2f(gpu_uniform(gpu, "orbit_c"), (float)tables->c.re, (float)tables->c.im);
    const int64_t points = tables->count, skips = tables->skips.count;
    return gpu_bind_texels(gpu, plan, 1, points, plain_texel, error) &&
           gpu_bind_texels(gpu, plan, 2, points, chain_texel, error) &&
           gpu_bind_texels(gpu, plan, 3, 2 * points, point_texel, error) &&
           gpu_bind_texels(gpu, plan, 4, skips, skip_scale_texel, error) &&
           gpu_bind_texels(gpu, plan, 5, skip_texels(plan) * skips, skip_term_texel, error) &&
           (!tables->gathered || gpu_bind_texels(gpu, plan, 7, skips, skip_sum_texel, error)) &&
           (!is_single(plan) || bind_cells(gpu, plan, region, error));
}

const GpuKernel gpu_kernel_deep_power = {
    .kernel = KERNEL_DEEP_POWER, .describe = describe, .bind = bind};
