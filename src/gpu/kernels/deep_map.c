/* Prints the programs of a deep map as GLSL, and lays out its tables for shaders/deep_map.comp. */
#include "base/memory.h"
#include "deep/map.h"
#include "formula/series.h"
#include "gpu/kernel.h"
#include "gpu/texels.h"
#include "plan/formula.h"

enum { POINT_UNIT = 1, KNOWN_UNIT, SKIP_UNIT, SUM_UNIT };
enum { POINT_TEXELS = 6, SKIP_TEXELS = 6 };

static void print_program(Buffer *text, const MapProgram *program)
{
#define NAME(op) [op] = #op,
    static const char *const names[] = {EACH_MAP_OPERATION(NAME)};
#undef NAME
    for (int k = 0; k < program->length; k++) {
        const MapOrder *order = &program->orders[k];
        buffer_printf(text, " \\\n    Scaled v%d = ", k);
        if (order->op <= MAP_KNOWN)
            buffer_printf(text, order->op == MAP_INPUT ? "inputs[%d" : "KNOWN(%d", order->slot);
        for (int i = 0; i < map_arity(order->op); i++)
            buffer_printf(text, "%s%sv%d", i ? "" : names[order->op], i ? ", " : "(",
                          order->operands[i]);
        buffer_add(text, order->op == MAP_INPUT ? "];" : ");");
    }
    for (int k = 0; k < MAP_RESULTS; k++)
        if (program->results[k] != MAP_ZERO)
            buffer_printf(text, " results[%d] = v%d;", k, program->results[k]);
}

static void define_steps(Buffer *text, const DeepMap *map, bool direct)
{
    buffer_printf(text, "\n#define %s_STEP", direct ? "DIRECT" : "PERTURBED");
    for (int shape = map->turn_count - 1; shape >= 0; shape--) {
        if (map->turns[shape].shape != shape)
            continue;
        for (int k = shape; shape > 0 && k < map->turn_count; k++)
            if (map->turns[k].shape == shape)
                buffer_printf(text, k == shape ? " if (turn == %d" : " || turn == %d", k);
        buffer_add(text, shape > 0 ? ") {" : " {");
        print_program(text, direct ? &map->turns[shape].direct : &map->turns[shape].perturbed);
        buffer_add(text, shape > 0 ? " } else" : " }\n");
    }
}

/* Known values lie in rows: one for each turn's constants, and then one for each point. */
static int row_length(const DeepMap *map)
{
    int length = map->columns;
    for (int k = 0; k < map->turn_count; k++)
        if (map->turns[k].direct.columns > length)
            length = map->turns[k].direct.columns;
    return length;
}

/* Whole multiples of 4, so that the exponents of four values fill the texel before them. */
static int row_texels(const DeepMap *map)
{
    return (row_length(map) + 3) / 4 * 5;
}

static bool describe(const Gpu *gpu, const Plan *plan, GpuJob *job, Error *error)
{
    (void)gpu, (void)error;
    const DeepMap *map = plan->map;
    job->shader = "deep_map.comp";
    job->pass = 128;
    job->trips = 1;
    /* A step of the shader may only pass over a skip, and a route's tree is not very deep. */
    job->most_steps = 256 * ((int64_t)formula_tables(plan)->steps + 2);
    define_steps(&job->generated, map, false);
    define_steps(&job->generated, map, true);
    shader_define(&job->defines, "TANGENTS", map->tangents);
    shader_define(&job->defines, "ARRIVES", map->arrives);
    shader_define(&job->defines, "ESCAPES", orbit_escapes(formula_tables(plan)->orbit));
    shader_define(&job->defines, "TURNS", map->turn_count);
    shader_define(&job->defines, "ROW_TEXELS", row_texels(map));
    return true;
}

static Texel mantissa_texel(const Plan *plan, Scaled value)
{
    return texel_of(plan, scaled_mantissa(value));
}

static Scaled known_value(const DeepMap *map, int32_t row, int column)
{
    if (row < map->turn_count)
        return column < map->turns[row].direct.columns ? map->turns[row].constants[column]
                                                       : SCALED_ZERO;
    const int32_t point = row - map->turn_count;
    return column < map->turns[map->points[point].turn].perturbed.columns
               ? map_known_at(map, point)[column]
               : SCALED_ZERO;
}

static Texel known_texel(const Plan *plan, int32_t index)
{
    const int length = row_texels(plan->map), column = index % length / 5 * 4, part = index % 5;
    if (part > 0)
        return mantissa_texel(plan, known_value(plan->map, index / length, column + part - 1));
    Texel texel;
    for (int k = 0; k < 4; k++)
        texel.ints[k] = known_value(plan->map, index / length, column + k).exponent;
    return texel;
}

static Texel point_texel(const Plan *plan, int32_t index)
{
    const MapPoint *point = &plan->map->points[index / POINT_TEXELS];
    const Scaled values[] = {point->z, point->gap, point->room};
    switch (index % POINT_TEXELS) {
    case 0:
        return (Texel){.ints = {point->alarm, point->turn, point->open,
                                point->target < 0 ? -1 : plan->map->routes[point->target].skip}};
    case 1:
        return (Texel){.ints = {values[0].exponent, values[1].exponent, values[2].exponent,
                                point->rim + 2 * point->last}};
    case 2:
        return (Texel){.floats = {log2_double(point->before), log2_double(point->step)}};
    default:
        return mantissa_texel(plan, values[index % POINT_TEXELS - 3]);
    }
}

static Texel skip_texel(const Plan *plan, int32_t index)
{
    const MapSkip *skip = &plan->map->skips[index / SKIP_TEXELS];
    const Scaled values[] = {skip->by_z.x, skip->by_z.y, skip->by_c.x, skip->by_c.y};
    if (index % SKIP_TEXELS == 0)
        return (Texel){.ints = {skip->reach, skip->first, skip->end, skip->after}};
    if (index % SKIP_TEXELS > 1)
        return mantissa_texel(plan, values[index % SKIP_TEXELS - 2]);
    return (Texel){
        .ints = {values[0].exponent, values[1].exponent, values[2].exponent, values[3].exponent}};
}

static Texel skip_sum_texel(const Plan *plan, int32_t index)
{
    const Gathered run = plan->map->skips[index].gathered;
    return (Texel){.floats = {run.keep, run.own}};
}

/* In the order of the names in the shader. */
static void set_numbers(const Gpu *gpu, const Plan *plan)
{
    const DeepMap *map = plan->map;
    const FormulaTables *tables = formula_tables(plan);
    const Scaled values[] = {map->to_z.x,
                             map->to_z.y,
                             map->to_c.x,
                             map->to_c.y,
                             map->c,
                             linear_apply(map->to_z, map_pixel(map, 0)),
                             linear_apply(map->to_z, map_pixel(map, 1)),
                             linear_apply(map->to_c, map_pixel(map, 0)),
                             linear_apply(map->to_c, map_pixel(map, 1)),
                             scaled_real(plan->escape),
                             scaled_real(tables->arrival)};
    Complex mantissas[COUNT_OF(values)], series[2 * MAP_SERIES_TERMS + 2];
    GLint exponents[COUNT_OF(values)];
    for (int k = 0; k < COUNT_OF(values); k++) {
        mantissas[k] = scaled_mantissa(values[k]);
        exponents[k] = values[k].exponent;
    }
    gpu_set_numbers(gpu, plan, "mantissas", mantissas, COUNT_OF(values));
    glUniform1iv(gpu_uniform(gpu, "exponents"), COUNT_OF(values), exponents);
    for (int k = 0; k < COUNT_OF(series); k++)
        series[k] = (Complex){series_coefficient(k % 2 ? SERIES_ODD : SERIES_EVEN, k / 2), 0};
    gpu_set_numbers(gpu, plan, "factorials", series, COUNT_OF(series));
    gpu_set_numbers(gpu, plan, "periods", (Complex[]){{M_LN2, 0}, {0, M_PI_2}}, 2);
}

static bool bind(Gpu *gpu, const Plan *plan, const Region *region, Error *error)
{
    const DeepMap *map = plan->map;
    const FormulaTables *tables = formula_tables(plan);
    gpu_bind_deep(gpu, plan, &map->grid, region);
    set_numbers(gpu, plan);
    glUniform1i(gpu_uniform(gpu, "grid_exponent"), map->grid.exponent);
    glUniform1i(gpu_uniform(gpu, "last_step"), tables->steps);
    glUniform1f(gpu_uniform(gpu, "low_level"), tables->low_level);
    glUniform1f(gpu_uniform(gpu, "high_level"), tables->high_level);
    glUniform1f(gpu_uniform(gpu, "arrival_level"), tables->arrival_level);
    const int64_t points = map->point_count;
    return gpu_bind_texels(gpu, plan, POINT_UNIT, points * POINT_TEXELS, point_texel, error) &&
           gpu_bind_texels(gpu, plan, KNOWN_UNIT, (points + map->turn_count) * row_texels(map),
                           known_texel, error) &&
           gpu_bind_texels(gpu, plan, SKIP_UNIT, (int64_t)map->skip_count * SKIP_TEXELS, skip_texel,
                           error) &&
           (plan->gather.kind == GATHER_NOTHING ||
            gpu_bind_texels(gpu, plan, SUM_UNIT, map->skip_count, skip_sum_texel, error));
}

const GpuKernel gpu_kernel_deep_map = {
    .kernel = KERNEL_DEEP_MAP, .describe = describe, .bind = bind};
