/*
 * Ultra Fractal's .ugr: colors at some of the 400 places round a loop. `rotation` only records
 * where its slider stood: the places are saved already turned, as "rotation=-96 index=304" is of
 * place 0.
 */
#include "io/formats/colors.h"
#include "io/formats/entries.h"
#include "io/formats/formats.h"
#include "number/number.h"
#include "number/spelling.h"

enum { PLACES = 400, EMPTY = -1 };

static int64_t whole_value(Reader *reader, const Item *item, int64_t low, int64_t high)
{
    int64_t value = 0;
    Error error;
    if (!parse_count(item->value, low, high, &value, &error))
        reader_blame(reader, item, &error);
    return value;
}

static void place_colors(Reader *reader, int32_t *places)
{
    int index = EMPTY;
    for (int i = 0; i < reader->count; i++) {
        const Item *item = &reader->items[i];
        if (same_word(item->key, "index")) {
            index =
                (int)((whole_value(reader, item, -1000000, 1000000) % PLACES + PLACES) % PLACES);
        } else if (same_word(item->key, "color") && index == EMPTY) {
            reader_fail(reader, item->line, "a color has no index before it");
        } else if (same_word(item->key, "color")) {
            places[index] =
                (int32_t)color_reversed((uint32_t)whole_value(reader, item, 0, UINT32_MAX));
            index = EMPTY;
        } else if (same_word(item->key, "opacity") && !same_word(item->value, "255")) {
            reader_ignore(reader, item->key);
        }
    }
}

/* Steps from a place to the nearest color in a direction; PLACES + 1 where there is none. */
static int steps_to_color(const int32_t *places, int place, int direction)
{
    int steps = direction > 0;
    while (steps <= PLACES && places[(place + direction * steps + PLACES) % PLACES] == EMPTY)
        steps++;
    return steps;
}

void read_ugr(Reader *reader)
{
    read_entry(reader);
    int32_t places[PLACES];
    for (int i = 0; i < PLACES; i++)
        places[i] = EMPTY;
    place_colors(reader, places);

    /* Every place is filled in, because our own blend between far stops would differ. */
    Palette colors = {0};
    for (int i = 0; i < PLACES && steps_to_color(places, i, 1) <= PLACES; i++) {
        const int back = steps_to_color(places, i, -1), ahead = steps_to_color(places, i, 1);
        const uint32_t color =
            color_between((uint32_t)places[(i - back + PLACES) % PLACES],
                          (uint32_t)places[(i + ahead) % PLACES], (double)back / (back + ahead));
        colors_add(reader, &colors, color, 0, NO_LINE);
    }
    colors_spread(&colors);
    colors_set(reader, &colors);
}
