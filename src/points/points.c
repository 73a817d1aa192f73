#include "points/points.h"

#include <stdlib.h>

bool chaos_mark(const Plan *plan, ChaosPoint point, uint32_t index, Mark *mark)
{
    const PointTables *tables = point_tables(plan);
    const ChaosCell *cell = &tables->cells[index % (uint32_t)tables->cell_count];
    const int up = tables->chaos_exponent > 0 ? tables->chaos_exponent : 0;
    int32_t at[2];
    for (int axis = 0; axis < 2; axis++) {
        int64_t sum = cell->origin[axis];
        for (int k = 0; k < 2; k++)
            sum += tables->edges[k][axis] * (int64_t)(point.weights[k] >> 1) >> 32;
        sum >>= up - tables->chaos_exponent;
        if (llabs(sum) >= 1 << (30 - up))
            return false;
        at[axis] = (int32_t)(sum * (1 << up));
    }
    *mark = (Mark){.x = at[0], .y = at[1], .count = cell->corner < 0 ? point.corner : cell->corner};
    return true;
}

static int32_t random_position(uint32_t bits, int pixels)
{
    return (int32_t)((uint64_t)bits * (uint64_t)pixels * MARK_UNIT >> 32);
}

Mark cloud_mark(const Plan *plan, uint32_t index)
{
    const uint32_t seed = point_tables(plan)->seed;
    return (Mark){.x = random_position(random_bits(seed, 0, index), plan->grid.width),
                  .y = random_position(random_bits(seed, 1, index), plan->grid.height)};
}

Region mark_region(Mark mark)
{
    return (Region){.x = mark.x / MARK_UNIT,
                    .y = mark.y / MARK_UNIT,
                    .width = 1,
                    .height = 1,
                    .step = 1,
                    .dx = (float)(mark.x % MARK_UNIT) / MARK_UNIT - 0.5F,
                    .dy = (float)(mark.y % MARK_UNIT) / MARK_UNIT - 0.5F};
}

void marks_clear(const Field *field)
{
    for (int y = 0; y < field->height; y++)
        for (int x = 0; x < field->width; x++)
            field_set(field, x, y, (Sample){.count = COUNT_UNDECIDED});
}

/* The samples, along one axis of a region, that lie within a mark's bounding box. */
typedef struct Span {
    int first, last;
    int32_t offset; /* of sample 0 from the mark's start */
} Span;

static Span span_of(int32_t from, int32_t length, int32_t radius, int32_t origin, int32_t pitch,
                    int samples)
{
    const int32_t low = from - origin + (length < 0 ? length : 0) - radius;
    const int32_t high = from - origin + (length > 0 ? length : 0) + radius;
    const int last = high < 0 ? -1 : high / pitch;
    return (Span){low > 0 ? (low + pitch - 1) / pitch : 0, last < samples ? last : samples - 1,
                  origin - from};
}

static Span columns_of(const PointTables *tables, const Region *region, Mark mark)
{
    return span_of(mark.x, mark.dx, tables->radius, sample_position(region->x, region->dx),
                   region->step * MARK_UNIT, region->width);
}

static Span rows_of(const PointTables *tables, const Region *region, Mark mark)
{
    return span_of(mark.y, mark.dy, tables->radius, sample_position(region->y, region->dy),
                   region->step * MARK_UNIT, region->height);
}

bool mark_nears(const PointTables *tables, const Region *region, Mark mark)
{
    const Span columns = columns_of(tables, region, mark), rows = rows_of(tables, region, mark);
    return columns.first <= columns.last && rows.first <= rows.last;
}

/* Whether (x, y), from the mark's start, is within the radius of its nearest point. */
static bool covers(Mark mark, int64_t radius, int64_t x, int64_t y)
{
    const int64_t along = x * mark.dx + y * mark.dy, across = x * mark.dy - y * mark.dx;
    const int64_t length = mark.dx * mark.dx + mark.dy * mark.dy;
    if (along <= 0)
        return x * x + y * y <= radius * radius;
    if (along >= length)
        return (x - mark.dx) * (x - mark.dx) + (y - mark.dy) * (y - mark.dy) <= radius * radius;
    return across * across <= radius * radius * length;
}

void mark_draw(const PointTables *tables, const Region *region, const Field *field, Mark mark)
{
    const Span rows = rows_of(tables, region, mark);
    if (rows.first > rows.last)
        return;
    const Span columns = columns_of(tables, region, mark);
    const int32_t pitch = region->step * MARK_UNIT;
    for (int j = rows.first; j <= rows.last; j++) {
        for (int i = columns.first; i <= columns.last; i++) {
            if (!covers(mark, tables->radius, columns.offset + i * pitch, rows.offset + j * pitch))
                continue;
            int32_t *count = field->count + (size_t)j * field->stride + (size_t)i;
            int32_t seen = __atomic_load_n(count, __ATOMIC_RELAXED);
            while (seen < mark.count &&
                   !__atomic_compare_exchange_n(count, &seen, mark.count, true, __ATOMIC_RELAXED,
                                                __ATOMIC_RELAXED))
                continue;
        }
    }
}

void marks_advance(Control *control, const PointTables *tables, const Region *region, int64_t done,
                   int64_t marks)
{
    const double samples = (double)region->width * region->height, all = (double)tables->count;
    const double before = all > 0 ? (double)done / all : 0;
    const double after = all > 0 ? (double)(done + marks) / all : 1;
    control_advance(control, (uint64_t)(samples * after) - (uint64_t)(samples * before));
}
