#include "io/formats/toml.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "number/spelling.h"

enum { MAX_KEY_LENGTH = 1000 };

typedef struct Parser {
    Reader *reader;
    const char *at;
    int line;
} Parser;

static void advance(Parser *parser)
{
    parser->line += *parser->at++ == '\n';
}

/* Spaces, line breaks and comments. */
static void skip_blanks(Parser *parser)
{
    while (is_space(*parser->at) || *parser->at == '#') {
        if (*parser->at == '#')
            parser->at += strcspn(parser->at, "\n");
        else
            advance(parser);
    }
}

/* The key up to `end`, below a table, without quotes or spaces. */
static char *take_key(Parser *parser, const char *table, char end)
{
    Buffer key = {0};
    buffer_printf(&key, "%s%s", table, *table ? "." : "");
    for (; *parser->at && *parser->at != end && *parser->at != '\n'; parser->at++)
        if (!strchr(" \"'", *parser->at) && key.length < MAX_KEY_LENGTH)
            buffer_add_bytes(&key, parser->at, 1);
    if (*parser->at == end)
        parser->at++;
    else
        reader_fail(parser->reader, parser->line, "expected '%c' after '%s'", end,
                    excerpt(key.text).text);
    return buffer_take(&key);
}

/* No value that we use has escapes, but for the backslash that continues a line. */
static char *take_string(Parser *parser)
{
    const char quote = *parser->at, triple[] = {quote, quote, quote, '\0'};
    const char *closing = starts_with_word(parser->at, triple) ? triple : triple + 2;
    const int first_line = parser->line;
    Buffer text = {0};
    for (parser->at += strlen(closing); !starts_with_word(parser->at, closing);) {
        if (!*parser->at || (*parser->at == '\n' && closing != triple)) {
            reader_fail(parser->reader, first_line, "a string is never closed");
            return buffer_take(&text);
        }
        parser->at += quote == '"' && *parser->at == '\\';
        if (parser->at[-1] == '\\' && *parser->at == '\n' && quote == '"') {
            while (is_space(*parser->at))
                advance(parser);
        } else {
            buffer_add_bytes(&text, parser->at, 1);
            advance(parser);
        }
    }
    parser->at += strlen(closing);
    return buffer_take(&text);
}

/* Outside brackets a comma can only be a decimal comma. */
static char *take_bare(Parser *parser, bool nested)
{
    Buffer text = {0};
    for (; !strchr(nested ? ",]}#\n" : "#\n", *parser->at); parser->at++)
        if (*parser->at != '_')
            buffer_add_bytes(&text, parser->at, 1);
    return buffer_take(&text);
}

static char *element_key(const char *array, int index)
{
    Buffer key = {0};
    buffer_printf(&key, "%s.%d", array, index);
    return buffer_take(&key);
}

static void take_value(Parser *parser, const char *key, int depth);

/* An array or an inline table. */
static void take_members(Parser *parser, const char *key, int depth)
{
    const char closing = *parser->at++ == '[' ? ']' : '}';
    const int first_line = parser->line;
    if (depth >= READER_MAX_NESTING)
        reader_fail(parser->reader, first_line, "nested deeper than %d, which is the limit",
                    READER_MAX_NESTING);
    for (int index = 0; reader_ok(parser->reader); index++) {
        skip_blanks(parser);
        if (*parser->at == closing) {
            parser->at++;
            return;
        }
        char *member = closing == ']' ? element_key(key, index) : take_key(parser, key, '=');
        take_value(parser, member, depth + 1);
        free(member);
        skip_blanks(parser);
        if (*parser->at == ',')
            parser->at++;
        else if (*parser->at != closing)
            reader_fail(parser->reader, first_line, "a list is never closed");
    }
}

static void take_value(Parser *parser, const char *key, int depth)
{
    parser->at += strspn(parser->at, " ");
    if (*parser->at == '[' || *parser->at == '{') {
        take_members(parser, key, depth);
        return;
    }
    const int line = parser->line;
    const bool quoted = *parser->at == '"' || *parser->at == '\'';
    char *value = quoted ? take_string(parser) : take_bare(parser, depth > 0);
    reader_add(parser->reader, key, value, line);
    free(value);
}

/* "[name]", or "[[name]]" for the next table of an array. An item marks even an empty one. */
static char *take_heading(Parser *parser, int *formulas)
{
    const bool array = parser->at[1] == '[';
    parser->at += 1 + array;
    char *name = take_key(parser, "", ']');
    if (!array)
        return name;
    parser->at += *parser->at == ']';
    char *table = element_key(name, same_word(name, "formula") ? (*formulas)++ : 0);
    reader_add(parser->reader, table, "", parser->line);
    free(name);
    return table;
}

void read_toml_items(Reader *reader)
{
    char *whole = text_join(&reader->text), *table = duplicate("");
    Parser parser = {reader, whole, 0};
    int formulas = 0;
    for (skip_blanks(&parser); *parser.at && reader_ok(reader); skip_blanks(&parser)) {
        const size_t length = strcspn(parser.at, "=\n");
        if (*parser.at == '[') {
            free(table);
            table = take_heading(&parser, &formulas);
        } else if (parser.at[length] != '=' && reader->count == 0 && !*table &&
                   !memchr(parser.at, '"', length)) {
            parser.at += length; /* a title */
        } else {
            char *key = take_key(&parser, table, '=');
            take_value(&parser, key, 0);
            free(key);
        }
    }
    free(table);
    free(whole);
}
