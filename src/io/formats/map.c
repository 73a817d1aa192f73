/* Fractint's .map and GIMP's .gpl: "R G B" and any remark on each line, below any heading. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "io/formats/colors.h"
#include "io/formats/formats.h"
#include "number/spelling.h"

/* A heading may hold a number, as "16 shades" does; two in a row are a color, if a damaged one. */
static bool is_heading(const char *line)
{
    char *copy = duplicate(line), *rest = copy;
    bool numeric[3] = {false}, worded = false;
    for (int i = 0; i < COUNT_OF(numeric); i++) {
        const char *word = cut_word(&rest, " ,;\"");
        numeric[i] = word && is_digit(word[*word == '-']);
        worded |= word && !numeric[i];
    }
    free(copy);
    return worded && !(numeric[1] && (numeric[0] || numeric[2]));
}

void read_map(Reader *reader)
{
    Palette colors = {0};
    for (int i = 0; i < reader->text.count && reader_ok(reader); i++) {
        char *line = reader->text.lines[i];
        if (!line[strspn(line, " ,;\"")] || strchr("#;", *line) ||
            (colors.count == 0 && is_heading(line)))
            continue;
        uint32_t color;
        Error error;
        if (cut_color(&line, &color, &error))
            colors_add(reader, &colors, color, 0, i);
        else
            reader_fail(reader, i, "%s", error.message);
    }
    colors_spread(&colors);
    colors_set(reader, &colors);
}
