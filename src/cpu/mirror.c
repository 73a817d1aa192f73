#include "cpu/mirror.h"

#include <string.h>
#ifdef __x86_64__
#include <tmmintrin.h>
#endif

#include "base/integer.h"
#include "plan/formula.h"

/* None by perturbation: the grid's doubles, which tell whether a view is centered, may underflow.
 */
static Symmetry plan_symmetry(const Plan *plan)
{
    if (plan_runner(plan) == KERNEL_FORMULA)
        return formula_tables(plan)->symmetry;
    const bool power = plan->kernel == KERNEL_POWER;
    return (Symmetry){power, power && plan->degree % 2 == 0};
}

static bool is_centered(int first, int count, int step, float shift, int whole)
{
    return shift == 0 && 2 * first + (count - 1) * step == whole - 1;
}

Mirror mirror_of(const Plan *plan, Region region)
{
    const Grid *grid = &plan->grid;
    const Symmetry symmetry = plan_symmetry(plan);
    if (region.spots || plan->detail != DETAIL_NONE || plan->gather.kind != GATHER_NOTHING ||
        plan->studies_inside || grid->center.im != 0 || grid->rest.im != 0 ||
        !is_centered(region.y, region.height, region.step, region.dy, grid->height))
        return MIRROR_NONE;
    if (symmetry.conjugate && (plan->julia ? plan->c.im : plan->start.im) == 0 &&
        grid->right.im == 0 && grid->down.re == 0)
        return MIRROR_FLIP;
    if (plan->julia && symmetry.opposite && grid->center.re == 0 && grid->rest.re == 0 &&
        is_centered(region.x, region.width, region.step, region.dx, grid->width))
        return MIRROR_TURN;
    return MIRROR_NONE;
}

/* A size that the compiler knows makes each copy a move or two. */
static inline void reverse(uint8_t *restrict to, const uint8_t *restrict from, int count,
                           size_t size)
{
    for (int k = 0; k < count; k++)
        memcpy(to + (size_t)k * size, from + (size_t)(count - 1 - k) * size, size);
}

#ifdef __x86_64__
/* Five pixels at a time, while a sixth is there to be overwritten. Returns how many are left. */
static __attribute__((target("ssse3"))) int reverse_fives(uint8_t *to, const uint8_t *from,
                                                          int count)
{
    const __m128i order = _mm_setr_epi8(13, 14, 15, 10, 11, 12, 7, 8, 9, 4, 5, 6, 1, 2, 3, 0);
    for (; count > 5; count -= 5, to += 15)
        _mm_storeu_si128(
            (__m128i *)to,
            _mm_shuffle_epi8(_mm_loadu_si128((const __m128i *)(from + 3 * count - 16)), order));
    return count;
}
#endif

static void reverse_rgb8(uint8_t *to, const uint8_t *from, int count)
{
    int left = count;
#ifdef __x86_64__
    if (__builtin_cpu_supports("ssse3"))
        left = reverse_fives(to, from, count);
#endif
    reverse(to + 3 * (count - left), from, left, 3);
}

void mirror_copy(Mirror mirror, const Image *to, const Image *from)
{
    const size_t size = pixel_size(from->format);
    for (int y = 0; y < from->height; y++) {
        const uint8_t *source = image_at(from, 0, from->height - 1 - y);
        uint8_t *row = image_at(to, 0, y);
        if (mirror == MIRROR_FLIP)
            memcpy(row, source, (size_t)from->width * size);
        else if (size == 3)
            reverse_rgb8(row, source, from->width);
        else if (size == 4)
            reverse(row, source, from->width, 4);
        else
            reverse(row, source, from->width, 6);
    }
}

void mirror_image(Mirror mirror, const Image *image, int x, int y, int width, int height)
{
    const int rows = least(height, image->height / 2 - y);
    if (rows <= 0)
        return;
    const Image from = image_part(image, x, y, width, rows);
    const Image to = image_part(image, mirror == MIRROR_TURN ? image->width - x - width : x,
                                image->height - y - rows, width, rows);
    mirror_copy(mirror, &to, &from);
}

void mirror_field(Mirror mirror, const Field *field, int x, int y, int width, int height)
{
    /* A plane has four bytes a sample, as this format has. */
    Image plane = {field->width, field->height, PIXELS_RGBA8, field->stride * sizeof(float),
                   (uint8_t *)field->count};
    mirror_image(mirror, &plane, x, y, width, height);
    plane.pixels = (uint8_t *)field->fraction;
    mirror_image(mirror, &plane, x, y, width, height);
}
