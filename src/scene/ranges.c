#include "scene/ranges.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "number/number.h"

enum { MAX_ENTRY = 1000000 };

static bool parse_range(char *word, Range *range, Error *error)
{
    if (!strchr(word, ':'))
        return fail_input(error, "'%s' is not of the form FROM:FIRST[-LAST][/WIDTH]",
                          excerpt(word).text);
    const char *start = strsep(&word, ":");
    char *entries = strsep(&word, "/");
    const char *lowest = strsep(&entries, "-");
    int64_t from, first, last, width;
    if (!parse_count(start, -INT32_MAX, INT32_MAX, &from, error) ||
        !parse_count(lowest, 0, MAX_ENTRY, &first, error) ||
        !parse_count(entries ? entries : lowest, first, MAX_ENTRY, &last, error) ||
        !parse_count(word ? word : "1", 1, INT32_MAX, &width, error))
        return false;
    *range = (Range){(int32_t)from, (int32_t)first, (int32_t)(last - first + 1), (int32_t)width};
    return true;
}

int ranges_parse(const char *text, Range *ranges, Error *error)
{
    char *copy = duplicate(text);
    int count = 0;
    bool ok = true;
    for (char *rest = copy, *word; ok && (word = strsep(&rest, " ,"));) {
        if (!*word)
            continue;
        ok = (count < RANGES_MAX || fail_input(error, "at most %d ranges", RANGES_MAX)) &&
             parse_range(word, &ranges[count], error) &&
             (count == 0 || ranges[count].from > ranges[count - 1].from ||
              fail_input(error, "range %d does not start after the one before it", count + 1));
        count++;
    }
    free(copy);
    return ok && (count > 0 || fail_input(error, "no range is given")) ? count : 0;
}
