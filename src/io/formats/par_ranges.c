/* Which of Fractint's 256 colors a count takes: in turn, by `logmap`, or by `ranges`. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "io/formats/par.h"
#include "number/number.h"
#include "number/spelling.h"
#include "scene/ranges.h"

enum { LONGEST_TABLE = 32767 }; /* beyond it, Fractint computes each color anew */

typedef struct Ranges {
    Range at[RANGES_MAX];
    int count;
} Ranges;

static void add_range(Ranges *ranges, int64_t from, int first, int entries, int width)
{
    Range *last = ranges->count > 0 ? &ranges->at[ranges->count - 1] : NULL;
    if (last && entries == 1 && last->width == 1 && from == (int64_t)last->from + last->entries &&
        first == last->first + last->entries)
        last->entries++;
    else if (ranges->count < RANGES_MAX - 2)
        ranges->at[ranges->count++] = (Range){(int32_t)from, first, entries, width};
}

/* The counts from `from` to `end` have one color. A run of single counts must not go round. */
static void add_run(Ranges *ranges, int64_t from, int64_t end, int color)
{
    add_range(ranges, from, color, 1, end - from == 1 ? 1 : 2);
    const Range *last = &ranges->at[ranges->count - 1];
    if (end - from > 1 && last->entries > 1)
        ranges->at[ranges->count++] = (Range){(int32_t)from + 1, color, 1, 2};
}

typedef struct LogMap {
    int flag; /* 1: logarithms; above 1: from that count; -1: old ones; below: square roots */
    int64_t low, most;
    double scale;
    bool tabled, old;
} LogMap;

static int64_t log_color(const LogMap *map, int64_t count)
{
    const double above =
        (double)((map->tabled && count > map->most ? map->most : count) - map->low);
    if (map->flag == -1)
        return count == 0 ? 1 : (int64_t)(map->scale * log(above)) + 1;
    if (map->flag < 0)
        return above <= 0                                ? 1
               : above <= floor(map->scale * map->scale) ? (int64_t)above + 1
                                                         : (int64_t)(map->scale * sqrt(above)) + 1;
    if (above <= 1)
        return 1;
    return above / log(above) <= map->scale ? (int64_t)above + (map->old && map->low > 0)
                                            : (int64_t)(map->scale * log(above)) + 1;
}

static LogMap read_log_map(const Par *par)
{
    Reader *reader = par->reader;
    const char *word = reader_text(reader, "logmap", "n");
    const char *known = *word ? strchr("ony", lower_case(*word)) : NULL;
    const char *mode = reader_text(reader, "logmode", "");
    if (starts_with_word(mode, "a"))
        reader_ignore(reader, "logmode");
    LogMap map = {.flag = known ? (*known == 'y') - (*known == 'o')
                                : (int)reader_real(reader, "logmap", 0, -2e9, 2e9),
                  .most = par->most,
                  .old = par->release < 2002};
    const bool forced = starts_with_word(mode, "t") || par->release <= 1920;
    map.tabled = !starts_with_word(mode, "f") && (forced || par->most <= LONGEST_TABLE);
    map.most = map.tabled && par->most > LONGEST_TABLE ? LONGEST_TABLE : par->most;
    map.low = abs(map.flag) > 1 ? abs(map.flag) : 0;
    map.low = map.low < map.most ? map.low : map.most - 1;
    const double span = (double)(map.most - map.low);
    map.scale = map.flag < -1 ? (PAR_COLORS - 2) / sqrt(span)
                              : (PAR_COLORS - 1 - (map.low > 0)) / log(fmax(span, 1.5));
    return map;
}

/* The colors never fall as the count grows, so the end of each is found by halving. */
static void add_log_map(Ranges *ranges, const LogMap *map)
{
    const int64_t last = INT32_MAX - 2;
    for (int64_t from = 0; from < last && ranges->count < RANGES_MAX - 4;) {
        const int64_t color = log_color(map, from);
        int64_t same = from, end = last;
        while (end - same > 1)
            *(log_color(map, (same + end) / 2) == color ? &same : &end) = (same + end) / 2;
        add_run(ranges, from, end,
                (int)(map->tabled ? color % PAR_COLORS : (color - 1) % (PAR_COLORS - 1) + 1));
        from = end;
    }
}

/* "0/10/-5/30": color 0 up to 0, color 1 up to 10, then 2 and 3 in stripes of 5 up to 30. */
static void add_given(Ranges *ranges, Reader *reader, const Item *item)
{
    char *text = duplicate(item->value), *rest = text;
    int64_t from = 0, stripe = 0, number;
    Error error;
    int color = 0;
    for (const char *word; reader_ok(reader) && (word = cut_word(&rest, "/"));) {
        if (!parse_count(word, stripe ? 0 : -LONGEST_TABLE, INT32_MAX - 2, &number, &error)) {
            reader_blame(reader, item, &error);
        } else if (number < 0) {
            stripe = -number;
        } else if (color >= PAR_COLORS) {
            reader_fail(reader, item->line, "ranges: there are more than %d", PAR_COLORS);
        } else {
            if (number >= from || !rest[strspn(rest, "/")])
                add_range(ranges, from, color, stripe ? 2 : 1, stripe ? (int)stripe : INT32_MAX);
            from = number >= from ? number + 1 : from;
            color += stripe ? 2 : 1;
            stripe = 0;
        }
    }
    free(text);
}

static void set_ranges(const Par *par, const Ranges *ranges)
{
    /* No orbit has a count below 1, and there is no need of the ranges before. */
    const int shift = par->by_value ? 0 : par->shift, outside = par_fixed_color(par, "outside");
    Buffer text = {0};
    if (outside >= 0)
        buffer_printf(&text, "-1:%d", outside);
    for (int k = 0; k < ranges->count && (outside < 0 || par->by_value); k++) {
        const Range range = ranges->at[k];
        if (!par->by_value && k + 1 < ranges->count && ranges->at[k + 1].from <= 1)
            continue;
        buffer_printf(&text, "%s%d:%d", text.length ? " " : "", range.from - shift, range.first);
        if (range.entries > 1)
            buffer_printf(&text, "-%d", range.first + range.entries - 1);
        if (range.entries > 1 && range.width > 1)
            buffer_printf(&text, "/%d", range.width);
    }
    reader_set(par->reader, NULL, "ranges", buffer_text(&text));
    buffer_free(&text);
}

int read_par_ranges(const Par *par)
{
    Ranges ranges = {0};
    const Item *given = reader_find(par->reader, "ranges");
    const LogMap map = read_log_map(par);
    if (given) {
        add_given(&ranges, par->reader, given);
    } else if (map.flag != 0) {
        add_log_map(&ranges, &map);
    } else {
        ranges.at[ranges.count++] = (Range){0, 0, 1, 1};
        ranges.at[ranges.count++] = (Range){1, 1, PAR_COLORS - 1, 1};
    }
    set_ranges(par, &ranges);
    return ranges_entry(ranges.at, ranges.count, (int32_t)par->most) % PAR_COLORS;
}
