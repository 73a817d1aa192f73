/*
 * XaoS's palettes. A file holds only a seed, from which key colors are drawn by chance; straight
 * lines between those fill a ring of entries.
 */
#include <stdlib.h>

#include "base/memory.h"
#include "io/formats/colors.h"
#include "io/formats/xpf.h"

enum { REACH = 770 }; /* of the modes that do not go by the count */
enum { RING = 65533, MAX_KEYS = 4096, BLACK = 0, WHITE = 0xFFFFFF };

typedef struct Keys {
    uint32_t at[MAX_KEYS];
    int count;
    int gap; /* entries from one to the next */
} Keys;

/* The 24 low bits of the C standard's sample generator. */
static int draw(uint32_t *state)
{
    return (int)(*state = (*state * 1103515245U + 12345U) & 0xFFFFFF);
}

static uint32_t packed(int red, int green, int blue)
{
    return (uint32_t)((red & 255) << 16 | (green & 255) << 8 | (blue & 255));
}

static uint32_t draw_color(uint32_t *state, int levels)
{
    const int red = draw(state) % levels, green = draw(state) % levels;
    return packed(red, green, draw(state) % levels);
}

/* Dark and greenish, or else bright and reddish. */
static uint32_t draw_hue(uint32_t *state, bool dark)
{
    const int saturation = draw(state) % 256;
    const int hue = (draw(state) % 96 + (dark ? 58 : 186)) % 256 * 6, rest = hue % 256;
    const int top = draw(state) % 128 + (dark ? 0 : 192);
    const int low = top * (256 - saturation) / 256;
    const int falling = top * (256 - saturation * rest / 256) / 256;
    const int rising = top * (65536 - saturation * (256 - rest)) / 65536;
    const int wheel[] = {top, falling, low, low, rising, top};
    const int sixth = hue / 256;
    return saturation == 0 ? packed(top, top, top)
                           : packed(wheel[sixth], wheel[(sixth + 4) % 6], wheel[(sixth + 2) % 6]);
}

static uint32_t draw_key(uint32_t *state, int algorithm, bool white, int k)
{
    if (algorithm == 1)
        return white && k == 0 ? WHITE : draw_color(state, k % 2 == white ? 35 : 256);
    if (algorithm == 2)
        return k % 3 == 1 ? draw_color(state, 256) : (k % 3 == 2) == white ? WHITE : BLACK;
    return k % 3 ? draw_hue(state, (k % 6 > 3) != (k % 3 == 1)) : k % 6 ? WHITE : BLACK;
}

static void draw_keys(Keys *keys, int algorithm, uint32_t state)
{
    const uint32_t seed = (uint32_t)draw(&state);
    const bool white = draw(&state) % 2;
    int sum = 0;
    for (int k = 0; k < 4; k++)
        sum += (int)(draw(&state) / (double)0xFFFFFF * 89);
    keys->gap = abs(sum / 2 - 82) < 8 ? 8 : abs(sum / 2 - 82);
    const int needed = (RING + keys->gap - 2) / keys->gap;
    keys->count = needed < MAX_KEYS ? needed : MAX_KEYS;
    state = seed;
    for (int k = 0; k < keys->count; k++)
        keys->at[k] = draw_key(&state, algorithm, white, k);
    keys->at[keys->count - 1] = keys->at[0];
}

static void usual_keys(Keys *keys)
{
    static const uint32_t usual[] = {
        0x000000, 0x7877EE, 0x180719, 0xC5421C, 0x1D120B, 0x872E47, 0x181B0D, 0xF1E680,
        0x111F18, 0xF0A28B, 0x0B041E, 0x6A57BD, 0x1D150E, 0x0C8C76, 0x0A061D, 0x32904D,
        0x160018, 0x94BCF3, 0x042007, 0xE7920E, 0x0A0D14, 0xB89344, 0x0D1C03, 0xA9F898,
        0x040022, 0x3E5330, 0x071516, 0x9861B8, 0x08030C, 0xF75CEB, 0x1F2010};
    keys->gap = 8;
    for (keys->count = 0; keys->count < COUNT_OF(usual); keys->count++)
        keys->at[keys->count] = usual[keys->count];
}

/* The ring begins after the color of the inside, which is the first key. */
static uint32_t ring_color(const Keys *keys, int64_t entry)
{
    const int place = (int)((entry % RING + RING) % RING) + 1, key = place / keys->gap;
    const bool last = key == (RING + keys->gap - 2) / keys->gap - 1;
    const int gap = last ? RING + 1 - key * keys->gap : keys->gap;
    const uint32_t from = keys->at[key % keys->count];
    const uint32_t to = keys->at[last ? 0 : (key + 1) % keys->count];
    int levels[3];
    for (int k = 0; k < 3; k++) {
        const int low = (int)(from >> (16 - 8 * k) & 255), high = (int)(to >> (16 - 8 * k) & 255);
        levels[k] = (low * gap + (high - low) * (place % keys->gap)) / gap;
    }
    return packed(levels[0], levels[1], levels[2]);
}

/* Returns how far the ring is turned. */
static int64_t read_keys(Reader *reader, Keys *keys)
{
    enum { ALGORITHM, SEED, SHIFT, MORE, NUMBERS };
    Decimal given[NUMBERS] = {{0}};
    const Item *usual = reader_find(reader, "defaultpalette"),
               *own = reader_find(reader, "palette");
    const Item *item = own && (!usual || own > usual)
                           ? read_arguments(reader, "palette", given, MORE)
                           : read_arguments(reader, "defaultpalette", given + SHIFT, 1);
    const Item *more = read_arguments(reader, "shiftpalette", given + MORE, 1);
    int64_t numbers[NUMBERS];
    for (int k = 0; k < NUMBERS; k++) {
        numbers[k] = (int64_t)fmax(-1e10, fmin(1e10, decimal_to_double(&given[k])));
        decimal_free(&given[k]);
    }
    if (item && (numbers[ALGORITHM] < 0 || numbers[ALGORITHM] > 3))
        reader_fail(reader, item->line, "palette: the algorithm is 0, 1, 2 or 3");
    if (numbers[ALGORITHM] > 0)
        draw_keys(keys, (int)numbers[ALGORITHM], (uint32_t)numbers[SEED]);
    else
        usual_keys(keys);
    return numbers[SHIFT] + (more && (!item || more > item) ? numbers[MORE] : 0);
}

/* Our palette holds the part of the ring that the modes reach, on both sides of its start. */
void read_xaos_colors(Reader *reader, const XaosModes *modes, bool by_value, int shift)
{
    Keys *keys = allocate(1, sizeof *keys);
    const int64_t turn = read_keys(reader, keys);
    const int below = !by_value ? 0 : modes->inside == 6 ? 1024 : modes->inside >= 5 ? 256 : 128;
    const int64_t counts = modes->most * (modes->inside == 1 ? 2 : 1) + 80;
    const int64_t above = by_value && counts < REACH ? REACH : counts;
    int entries = 256;
    while (entries < PALETTE_MAX_STOPS && entries < above + below)
        entries *= 2;
    if (!by_value && turn >= 0 && keys->count * keys->gap < entries)
        entries = keys->count * keys->gap;
    Palette colors = {0};
    for (int k = 0; k < entries; k++)
        colors_add(reader, &colors,
                   ring_color(keys, turn + k - (k < entries - below ? 0 : entries)), 0, NO_LINE);
    reader->scene->inside = keys->at[0];
    free(keys);
    colors_spread(&colors);
    colors_set(reader, &colors);
    reader_set(reader, NULL, "coloring",
               !by_value && modes->outside == XAOS_SMOOTH ? "smooth" : "indexed");
    reader_set_real(reader, NULL, "color-period", entries);
    reader_set_real(reader, NULL, "color-offset", (double)shift / entries);
}
