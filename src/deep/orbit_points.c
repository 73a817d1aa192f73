#include "deep/orbit_points.h"

#include <assert.h>
#include <stdlib.h>

enum { LEAST_GROWTH = 256 };

OrbitPoints orbit_points_new(double bailout)
{
    return (OrbitPoints){.escape = scaled_norm(scaled_real(bailout))};
}

void orbit_points_free(OrbitPoints *points)
{
    if (points->capacity)
        free(points->z);
    if (points->rare_capacity)
        free(points->rare);
    *points = (OrbitPoints){0};
}

/* A large block grows in place or by remapping, and what is not yet written takes no memory. */
static void *grown(void *array, int32_t *capacity, int32_t count, size_t size)
{
    if (count <= *capacity)
        return array;
    const int32_t wanted = (int32_t)fmin(1.125 * count + LEAST_GROWTH, INT32_MAX);
    void *larger = realloc(array, (size_t)wanted * size);
    if (larger)
        *capacity = wanted;
    return larger;
}

bool orbit_points_reserve(OrbitPoints *points, int32_t count)
{
    Complex *z = grown(points->z, &points->capacity, count, sizeof *z);
    if (z)
        points->z = z;
    return z != NULL;
}

static bool add_rare(OrbitPoints *points, RarePoint point)
{
    RarePoint *rare =
        grown(points->rare, &points->rare_capacity, points->rare_count + 1, sizeof *rare);
    if (!rare)
        return false;
    points->rare = rare;
    rare[points->rare_count++] = point;
    return true;
}

bool orbit_points_add(OrbitPoints *points, Scaled z, Scaled gap)
{
    const bool is_rare =
        !orbit_in_range(z.exponent) || orbit_gap_cancels(points, orbit_rough_gap(points, z));
    if (!orbit_points_reserve(points, points->count + 1) ||
        (is_rare && !add_rare(points, (RarePoint){z, gap, points->count})))
        return false;
    points->z[points->count++] = scaled_to_complex(z);
    return true;
}

/* How many rare points come before `at`. */
static int32_t rare_before(const OrbitPoints *points, int32_t at)
{
    int32_t low = 0, high = points->rare_count;
    while (low < high) {
        const int32_t middle = low + (high - low) / 2;
        if (points->rare[middle].at < at)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool orbit_points_append(OrbitPoints *points, const OrbitPoints *from, int32_t first, int32_t count)
{
    if (!orbit_points_reserve(points, points->count + count))
        return false;
    for (int32_t k = rare_before(from, first); k < from->rare_count; k++) {
        RarePoint point = from->rare[k];
        if (point.at >= first + count)
            break;
        point.at += points->count - first;
        if (!add_rare(points, point))
            return false;
    }
    memcpy(points->z + points->count, from->z + first, (size_t)count * sizeof(Complex));
    points->count += count;
    return true;
}

OrbitPoints orbit_points_borrow(const OrbitPoints *points, int32_t count)
{
    return (OrbitPoints){.z = points->z,
                         .rare = points->rare,
                         .count = count,
                         .rare_count = rare_before(points, count),
                         .escape = points->escape};
}

const RarePoint *orbit_rare_point(const OrbitPoints *points, int32_t at)
{
    const int32_t index = rare_before(points, at);
    assert(index < points->rare_count && points->rare[index].at == at);
    return &points->rare[index];
}
