#include "explorer/paint/atlas.h"

#include "explorer/model/scene_diff.h"

const double ring_sizes[RINGS] = {2.5, 16};

/* Doublings from the view beyond which a sheet is a speck, or one flat color. */
static const double REACH = 11;

/* A finer sheet would glitter. */
static const double LEAST_SPACING = 0.3;

static size_t bytes_of(const Surface *surface)
{
    return (size_t)surface->width * (size_t)surface->height *
           (surface->detail == DETAIL_NONE ? 8 : 16);
}

static void remove_sheet(Atlas *atlas, Backend *backend, Sheet *sheet)
{
    atlas->bytes -= bytes_of(sheet->surface);
    backend->ops->surface_free(backend, sheet->surface);
    scene_free(&sheet->view);
    *sheet = atlas->sheets[--atlas->count];
}

void atlas_clear(Atlas *atlas, Backend *backend)
{
    while (atlas->count > 0)
        remove_sheet(atlas, backend, atlas->sheets);
}

static void place(Sheet *sheet, const Scene *view, double log2_radius)
{
    sheet->map = fabs(sheet->log2_radius - log2_radius) < REACH ? view_map(&sheet->view, view)
                                                                : (Affine){.origin = {NAN, NAN}};
}

void atlas_add(Atlas *atlas, Backend *backend, const Sheet *sheet, const Scene *present)
{
    const size_t budget = atlas->budget ? atlas->budget : ATLAS_BYTES;
    if (atlas->count > 0 && atlas->sheets[0].surface->detail != sheet->surface->detail)
        atlas_clear(atlas, backend);
    while (atlas->count == ATLAS_SHEETS ||
           (atlas->count > 0 && atlas->bytes + bytes_of(sheet->surface) > budget)) {
        Sheet *oldest = atlas->sheets;
        for (Sheet *other = oldest; other < atlas->sheets + atlas->count; other++)
            oldest = other->used < oldest->used ? other : oldest;
        remove_sheet(atlas, backend, oldest);
    }
    Sheet *own = &atlas->sheets[atlas->count++];
    *own = *sheet;
    own->number = own->used = ++atlas->clock;
    own->log2_radius = decimal_log2(&own->view.radius);
    place(own, present, decimal_log2(&present->radius));
    atlas->bytes += bytes_of(own->surface);
}

void atlas_look(Atlas *atlas, Backend *backend, const Scene *view)
{
    if (atlas->count > 0 && !same_subject(&atlas->sheets[0].view, view))
        atlas_clear(atlas, backend);
    atlas->width = view->width;
    atlas->height = view->height;
    const double log2_radius = decimal_log2(&view->radius);
    for (int k = 0; k < atlas->count; k++)
        place(&atlas->sheets[k], view, log2_radius);
}

double sheet_spacing(const Sheet *sheet)
{
    return sheet->step * hypot(sheet->map.down.x, sheet->map.down.y);
}

/* About the share of an extent that lies within the sheet; exactly 1 for all of it. */
static double share_of(const Atlas *atlas, const Sheet *sheet, Extent extent)
{
    enum { SIDE = 9 };
    if (!isfinite(sheet->map.origin.x + sheet->map.origin.y))
        return 0;
    const Affine back = affine_inverse(&sheet->map);
    const double width = sheet->view.width, height = sheet->view.height;
    int within = 0;
    for (int row = 0; row < SIDE; row++) {
        for (int column = 0; column < SIDE; column++) {
            const double x = extent.size * (column / (SIDE - 1.0) - 0.5) + 0.5;
            const double y = extent.size * (row / (SIDE - 1.0) - 0.5) + 0.5;
            const Point at = affine_apply(&back, (Point){x * atlas->width + extent.shift.x,
                                                         y * atlas->height + extent.shift.y});
            within += at.x > -0.01 && at.y > -0.01 && at.x < width + 0.01 && at.y < height + 0.01;
        }
    }
    return within / (double)(SIDE * SIDE);
}

const Sheet *atlas_cover(const Atlas *atlas, Extent extent)
{
    const Sheet *best = NULL;
    for (const Sheet *sheet = atlas->sheets; sheet < atlas->sheets + atlas->count; sheet++)
        if ((!best || sheet_spacing(sheet) < sheet_spacing(best)) &&
            share_of(atlas, sheet, extent) == 1)
            best = sheet;
    return best;
}

static void push(Stack *stack, const Sheet *sheet)
{
    for (int k = 0; k < stack->count; k++)
        if (stack->sheets[k] == sheet)
            return;
    if (sheet && stack->count < STACK_SHEETS)
        stack->sheets[stack->count++] = sheet;
}

/* Of the sheets that are clearly finer than `spacing`, the one that sharpens most of the view. */
static const Sheet *best_part(const Atlas *atlas, double spacing)
{
    const Sheet *best = NULL;
    double most = 0.02;
    for (const Sheet *sheet = atlas->sheets; sheet < atlas->sheets + atlas->count; sheet++) {
        const double own = sheet_spacing(sheet), gain = 1 - fmax(own, 1) / spacing;
        const double worth = own > LEAST_SPACING && gain > 0.2
                                 ? gain * share_of(atlas, sheet, (Extent){.size = 1})
                                 : 0;
        best = worth > most ? sheet : best;
        most = fmax(most, worth);
    }
    return best;
}

Stack atlas_stack(Atlas *atlas, double own_spacing)
{
    Stack stack = {0};
    const Sheet *cover = atlas_cover(atlas, (Extent){.size = 1});
    if (cover && fmax(sheet_spacing(cover), 1) < 0.8 * own_spacing)
        push(&stack, cover);
    double spacing = stack.count > 0 ? sheet_spacing(cover) : own_spacing;
    for (const Sheet *part;
         stack.count < STACK_SHEETS - RINGS && (part = best_part(atlas, spacing));
         spacing = sheet_spacing(part))
        push(&stack, part);
    for (int ring = 0; ring < RINGS; ring++)
        push(&stack, atlas_cover(atlas, (Extent){.size = ring_sizes[ring]}));
    for (int k = 0; k < stack.count; k++)
        atlas->sheets[stack.sheets[k] - atlas->sheets].used = ++atlas->clock;
    return stack;
}

/* In doublings and in heights of the larger of the two, squared. */
static double unlikeness(const Atlas *atlas, const Sheet *sheet)
{
    const Point middle = affine_apply(&sheet->map, view_middle(&sheet->view));
    const double size = sheet_spacing(sheet) / sheet->step * sheet->view.height / atlas->height;
    const double apart = hypot(middle.x - atlas->width / 2.0, middle.y - atlas->height / 2.0) /
                         (atlas->height * fmax(size, 1));
    return log2(size) * log2(size) + apart * apart;
}

bool atlas_tone(const Atlas *atlas, Tone *tone)
{
    Tone sum = {0};
    double total = 0;
    for (const Sheet *sheet = atlas->sheets; sheet < atlas->sheets + atlas->count; sheet++) {
        const double weight = pow(unlikeness(atlas, sheet) + 0.2, -3);
        if (!sheet->has_tone || !(weight > 0))
            continue;
        sum.low += weight * sheet->tone.low;
        sum.spread += weight * log(sheet->tone.spread);
        tone_shape_add(&sum.shape, &sheet->tone.shape, weight);
        total += weight;
    }
    if (total == 0)
        return false;
    *tone = (Tone){.low = sum.low / total, .spread = exp(sum.spread / total)};
    tone_shape_add(&tone->shape, &sum.shape, 1 / total);
    return true;
}
