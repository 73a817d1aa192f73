/* A path as a CSV or text file: a point on each row, as one complex number or as two columns. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "io/formats/formats.h"
#include "number/number.h"
#include "number/spelling.h"
#include "scene/path.h"

enum { MAX_COLUMNS = 64, UNNAMED = -1 };

typedef struct Layout {
    int first;      /* the index of the first line below titles and the header */
    char separator; /* 0: a row is one number */
    int re, im;     /* the columns that a header names */
    int columns;    /* of the first point, where no header names them */
} Layout;

/* Cuts a row into cells, without their quotes, and leaves out empty ones at its end. */
static int split_row(char *row, char separator, char **cells)
{
    int count = 0, filled = 0;
    while (row && count < MAX_COLUMNS) {
        char *cell = row + strspn(row, " "), *end = cell;
        for (bool quoted = false; *end && (quoted || *end != separator); end++) {
            if (*end == '"') {
                quoted = !quoted;
                *end = ' ';
            }
        }
        row = *end ? end + 1 : NULL;
        *end = '\0';
        cells[count++] = trim_spaces(cell);
        filled = *cells[count - 1] ? count : filled;
    }
    return filled;
}

/* Empty, or a comment. A spreadsheet's "#DIV/0!" or "#N/A" is neither, and must not drop out. */
static bool is_blank(const char *row)
{
    const size_t name = *row == '#' ? strspn(row + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0") : 0;
    const bool failed_cell = name >= 3 && strchr("!?,;", row[name + 1]);
    return (*row == '#' && !failed_cell) || !row[strspn(row, " ,;\"")];
}

/* Whether a header's cell is one of the names, alone or as in "Re(c)", "c_re" or "real part". */
static bool is_column(const char *cell, const char *const *names)
{
    char *copy = duplicate(cell), *rest = copy;
    bool found = false;
    for (const char *word; (word = cut_word(&rest, " _.()"));)
        for (int i = 0; names[i]; i++)
            found |= same_word(word, names[i]);
    free(copy);
    return found;
}

static void read_header(Layout *layout, char *row)
{
    static const char *const real[] = {"re", "real", "x", "cx", NULL};
    static const char *const imaginary[] = {"im", "imag", "imaginary", "y", "cy", NULL};
    Layout header = {layout->first,
                     strchr(row, ';')   ? ';'
                     : strchr(row, ',') ? ','
                                        : ' ',
                     UNNAMED, UNNAMED, 0};
    char *cells[MAX_COLUMNS];
    for (int i = split_row(row, header.separator, cells) - 1; i >= 0; i--) {
        header.re = is_column(cells[i], real) ? i : header.re;
        header.im = is_column(cells[i], imaginary) ? i : header.im;
    }
    if (header.re != UNNAMED && header.im != UNNAMED && header.re != header.im)
        *layout = header;
}

/* What parts the columns, by the strongest sign in any row: a comma may be a decimal one. */
static char find_separator(const Text *text, int first)
{
    bool comma = false, space = false, unit = false;
    for (int i = first; i < text->count; i++) {
        const char *row = text->lines[i];
        if (is_blank(row))
            continue;
        if (strchr(row, ';'))
            return ';';
        for (const char *mark = strchr(row, ','); mark && !comma; mark = strchr(mark + 1, ','))
            comma = !is_digit(mark[1]);
        comma |= strchr(row, ',') && strchr(row, '.');
        space |= strchr(row, ' ') != NULL;
        unit |= strpbrk(row, "ijIJ") && !has_words(row);
    }
    return unit ? 0 : comma ? ',' : space ? ' ' : 0;
}

static bool holds_fraction(const char *text, size_t length)
{
    for (size_t i = 1; i + 1 < length; i++)
        if (strchr(".,", text[i]) && is_digit(text[i - 1]) && is_digit(text[i + 1]))
            return true;
    return false;
}

/* Words make a row a title, unless it has numbers beside them: it is then labelled, or damaged. */
static bool is_title(const Layout *layout, const char *row)
{
    if (layout->re != UNNAMED)
        return !strpbrk(row, "0123456789") || (has_words(row) && !strchr(row, layout->separator));
    const char *rest = row + strcspn(row, ",;");
    return has_words(row) && !holds_fraction(row, strspn(row, "0123456789+-.,; \"")) &&
           (has_words(rest) || !holds_fraction(rest, strlen(rest)));
}

static Layout find_layout(const Text *text)
{
    Layout layout = {.re = UNNAMED, .im = UNNAMED};
    for (; layout.first < text->count; layout.first++) {
        char *row = text->lines[layout.first];
        if (is_blank(row))
            continue;
        if (!is_title(&layout, row))
            break;
        read_header(&layout, row);
    }
    if (layout.re == UNNAMED)
        layout.separator = find_separator(text, layout.first);
    return layout;
}

static bool parse_part(const char *cell, double *part, Error *error)
{
    Decimal number = {0};
    if (!decimal_parse(&number, cell, error))
        return false;
    *part = decimal_to_double(&number);
    decimal_free(&number);
    return isfinite(*part) || fail_input(error, "'%s' is too large", excerpt(cell).text);
}

static bool parse_row(Layout *layout, char *row, Complex *point, Error *error)
{
    char *cells[MAX_COLUMNS];
    strip_brackets(row);
    int count = split_row(row, layout->separator, cells);
    if (layout->re != UNNAMED) {
        if (count <= layout->re || count <= layout->im)
            return fail_input(error, "the row has fewer columns than the header");
        return parse_part(cells[layout->re], &point->re, error) &&
               parse_part(cells[layout->im], &point->im, error);
    }
    while (count > 2 && has_words(cells[count - 1]))
        count--;
    if (count > 2)
        return fail_input(
            error, "%d columns can mean several things: name two of them re and im in a header row",
            count);
    if (count == 0 || (layout->columns && count != layout->columns))
        return fail_input(error, "the row has %d columns, but the first has %d", count,
                          layout->columns);
    layout->columns = count;
    if (count == 1)
        return parse_complex(cells[0], point, error);
    return parse_part(cells[0], &point->re, error) && parse_part(cells[1], &point->im, error);
}

void read_points(Reader *reader)
{
    const Text *text = &reader->text;
    Layout layout = find_layout(text);
    Complex *points = allocate(PATH_MAX_POINTS, sizeof *points);
    int count = 0;
    for (int i = layout.first; i < text->count && reader_ok(reader); i++) {
        Error error;
        if (is_blank(text->lines[i]))
            continue;
        if (count == PATH_MAX_POINTS)
            reader_fail(reader, i, "more than %d points, which is the limit", PATH_MAX_POINTS);
        else if (parse_row(&layout, text->lines[i], &points[count], &error))
            count++;
        else
            reader_fail(reader, i, "%s", error.message);
    }
    if (count < 2)
        reader_fail(reader, NO_LINE, "a path needs at least 2 points, but %d were found", count);
    const bool closed = count > 3 && complex_abs(complex_sub(points[0], points[count - 1])) == 0;
    char *spline = path_spline_text(points, count - closed, closed);
    reader_set(reader, NULL, "path", spline);
    free(spline);
    free(points);
}
