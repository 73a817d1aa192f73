#include "io/formats/entries.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "number/number.h"
#include "number/spelling.h"

enum { MAX_LIST_LENGTH = 700 }; /* what fits in an error message */

typedef struct Entries {
    const char **names; /* NULL-terminated */
    char **bodies;
    int *lines;
    int count;
} Entries;

/* The first of `wanted`, or else the end of the text, that stands outside quotes on its line. */
static char *find_unquoted(char *text, char wanted)
{
    for (; *text && *text != wanted; text++) {
        char *closing = *text == '"' ? text + 1 + strcspn(text + 1, "\"\n") : text;
        text = *closing == '"' ? closing : text;
    }
    return text;
}

/* Drops comments and joins continued lines. The breaks follow later, so that lines still count. */
static char *join_lines(const Text *text)
{
    Buffer whole = {0};
    for (int i = 0, breaks = 1; i < text->count; i++, breaks++) {
        *find_unquoted(text->lines[i], ';') = '\0';
        const char *line = trim_spaces(text->lines[i]);
        const size_t length = strlen(line);
        const bool continued = length ? line[length - 1] == '\\' : breaks > 1;
        buffer_add_bytes(&whole, line, length - (length && continued));
        for (; !continued && breaks > 0; breaks--)
            buffer_add(&whole, "\n");
    }
    return buffer_take(&whole);
}

/* Formulas, L-systems and remarks stand in the same braces. */
static bool is_location_name(const char *name)
{
    return *name && !same_word(name, "comment") && !starts_with_word(name, "frm:") &&
           !starts_with_word(name, "ifs:") && !starts_with_word(name, "lsys:");
}

static void find_entries(Reader *reader, char *rest, Entries *entries)
{
    int line = 0;
    for (char *opening; (opening = strchr(rest, '{'));) {
        *opening = '\0';
        line += count_char(rest, '\n');
        char *before = trim_spaces(rest), *last_break = strrchr(before, '\n');
        const char *name = trim_spaces(last_break ? last_break : before);
        char *closing = find_unquoted(opening + 1, '}');
        if (!*closing) {
            reader_fail(reader, line, "'%s' has no closing brace", excerpt(name).text);
            return;
        }
        *closing = '\0';
        if (is_location_name(name)) {
            entries->names[entries->count] = name;
            entries->bodies[entries->count] = opening + 1;
            entries->lines[entries->count++] = line;
        }
        line += count_char(opening + 1, '\n');
        rest = closing + 1;
    }
}

static void refuse_with_list(Reader *reader, const Entries *entries)
{
    Buffer list = {0}, problem = {0};
    for (int i = 0; i < entries->count; i++)
        buffer_printf(&list, "%s%s", i ? ", " : "", excerpt(entries->names[i]).text);
    const char *nearest = reader->entry ? nearest_word(reader->entry, entries->names) : NULL;
    if (reader->entry)
        buffer_printf(&problem, "no entry is named '%s'; ", excerpt(reader->entry).text);
    if (nearest)
        buffer_printf(&problem, "did you mean %s? ", excerpt(nearest).text);
    buffer_printf(&problem, "%s one of its %d entries with --entry NAME",
                  nearest ? "Choose" : "choose", entries->count);
    if (list.length > MAX_LIST_LENGTH && reader->warnings) {
        buffer_printf(reader->warnings, "%s holds: %s\n", reader->text.origin, list.text);
        reader_fail(reader, NO_LINE, "%s", problem.text);
    } else {
        reader_fail(reader, NO_LINE, "%s: %s", problem.text, list.text);
    }
    buffer_free(&list);
    buffer_free(&problem);
}

/* By name, or else by its number from 1; -1 for none. */
static int choose_entry(Reader *reader, const Entries *entries)
{
    if (!reader->entry)
        return entries->count == 1 ? 0 : -1;
    int chosen = -1;
    for (int i = 0; i < entries->count; i++) {
        if (!same_word(entries->names[i], reader->entry))
            continue;
        if (chosen >= 0)
            reader_fail(reader, entries->lines[i],
                        "a second entry is named '%s'; choose by number, with --entry %d or %d",
                        excerpt(reader->entry).text, chosen + 1, i + 1);
        chosen = i;
    }
    int64_t number;
    Error error;
    if (chosen < 0 && parse_count(reader->entry, 1, entries->count, &number, &error))
        return (int)number - 1;
    return chosen;
}

/* Takes one word, which goes on over spaces that are in quotes or beside = or /. */
static char *take_word(char **rest)
{
    Buffer word = {0};
    for (char *at = *rest;; at++) {
        char *next = at + strspn(at, " ");
        if (*next && (strchr("=/", *next) || (next > at && strchr("=/", at[-1]))))
            at = next;
        if (!*at || is_space(*at)) {
            *rest = at;
            return buffer_take(&word);
        }
        const size_t length = *at == '"' ? strcspn(at + 1, "\"\n") + 1 : 1;
        const bool quoted = *at == '"' && at[length] == '"';
        buffer_add_bytes(&word, at + quoted, quoted ? length - 1 : 1);
        at += quoted ? length : 0;
    }
}

static void add_words(Reader *reader, char *rest, int line)
{
    while (*rest && reader_ok(reader)) {
        if (is_space(*rest)) {
            line += *rest++ == '\n';
            continue;
        }
        char *word = take_word(&rest), *value = word;
        const char *key = strsep(&value, "=");
        reader_add(reader, key, value ? value : "", line);
        free(word);
    }
}

void read_entry(Reader *reader)
{
    char *whole = join_lines(&reader->text);
    size_t most = (size_t)count_char(whole, '{');
    if (most > READER_MAX_ITEMS) {
        reader_fail(reader, NO_LINE, "more than %d entries, which is the limit", READER_MAX_ITEMS);
        free(whole);
        return;
    }
    Entries entries = {allocate(most + 1, sizeof(char *)), allocate(most, sizeof(char *)),
                       allocate(most, sizeof(int)), 0};
    find_entries(reader, whole, &entries);
    if (entries.count == 0)
        reader_fail(reader, NO_LINE, "no entry of the form 'name { ... }' was found");
    const int chosen = choose_entry(reader, &entries);
    if (reader_ok(reader) && chosen < 0)
        refuse_with_list(reader, &entries);
    else if (reader_ok(reader))
        add_words(reader, entries.bodies[chosen], entries.lines[chosen]);
    free(entries.names);
    free(entries.bodies);
    free(entries.lines);
    free(whole);
}
