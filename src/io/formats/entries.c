#include "io/formats/entries.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "io/output.h"
#include "number/number.h"
#include "number/spelling.h"

enum { MAX_LIST_LENGTH = 700 }; /* what fits in an error message */

typedef struct Entries {
    const char **names; /* NULL-terminated */
    char **bodies;
    int *lines;
    int count;
    char *storage;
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

/* Without "frm:" before it, or a symmetry or options after; NULL for a remark. */
static const char *formula_name(char *name)
{
    name += starts_with_word(name, "frm:") ? strlen("frm:") : 0;
    name += strspn(name, " ");
    name[strcspn(name, " ([")] = '\0';
    return is_location_name(name) ? name : NULL;
}

typedef enum Wanted { LOCATIONS, MARKED_FORMULAS, FORMULAS } Wanted;

static void find_entries(Reader *reader, Wanted wanted, Entries *entries)
{
    char *rest = entries->storage;
    int line = 0;
    for (char *opening; (opening = strchr(rest, '{'));) {
        *opening = '\0';
        line += count_char(rest, '\n');
        char *before = trim_spaces(rest), *last_break = strrchr(before, '\n');
        char *name = trim_spaces(last_break ? last_break : before);
        char *closing = find_unquoted(opening + 1, '}');
        if (!*closing) {
            reader_fail(reader, line, "'%s' has no closing brace", excerpt(name).text);
            return;
        }
        *closing = '\0';
        const char *known = wanted == LOCATIONS ? (is_location_name(name) ? name : NULL)
                            : wanted == FORMULAS || starts_with_word(name, "frm:")
                                ? formula_name(name)
                                : NULL;
        if (known) {
            entries->names[entries->count] = known;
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
        const bool setting = next[strcspn(next, "= \n")] == '='; /* a list may end in a slash */
        if (*next && (strchr("=/", *next) || (next > at && strchr("=/", at[-1]) && !setting)))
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

static Entries entries_of(Reader *reader, const Text *text, Wanted wanted)
{
    char *whole = join_lines(text);
    size_t most = (size_t)count_char(whole, '{');
    if (most > READER_MAX_ITEMS) {
        reader_fail(reader, NO_LINE, "more than %d entries, which is the limit", READER_MAX_ITEMS);
        *whole = '\0';
        most = 0;
    }
    Entries entries = {allocate(most + 1, sizeof(char *)), allocate(most + 1, sizeof(char *)),
                       allocate(most + 1, sizeof(int)), 0, whole};
    find_entries(reader, wanted, &entries);
    return entries;
}

static void entries_free(Entries *entries)
{
    free(entries->names);
    free(entries->bodies);
    free(entries->lines);
    free(entries->storage);
}

/* -1 after a refusal. */
static int settle_entry(Reader *reader, const Entries *entries)
{
    if (entries->count == 0)
        reader_fail(reader, NO_LINE, "no entry of the form 'name { ... }' was found");
    const int chosen = choose_entry(reader, entries);
    if (reader_ok(reader) && chosen < 0)
        refuse_with_list(reader, entries);
    return reader_ok(reader) ? chosen : -1;
}

void read_entry(Reader *reader)
{
    Entries entries = entries_of(reader, &reader->text, LOCATIONS);
    const int chosen = settle_entry(reader, &entries);
    if (chosen >= 0)
        add_words(reader, entries.bodies[chosen], entries.lines[chosen]);
    entries_free(&entries);
}

char *read_formula_entry(Reader *reader)
{
    Entries entries = entries_of(reader, &reader->text, FORMULAS);
    const int chosen = settle_entry(reader, &entries);
    char *body = chosen >= 0 ? duplicate(entries.bodies[chosen]) : NULL;
    if (body)
        reader_add(reader, "formulaname", entries.names[chosen], entries.lines[chosen]);
    entries_free(&entries);
    return body;
}

char *find_formula(const Text *text, const char *name)
{
    enum { SIGNIFICANT = 18 };      /* Fractint cuts longer names */
    Reader quiet = {.text = *text}; /* what stands before a fault is still of use */
    Entries entries = entries_of(
        &quiet, text, path_has_extension(text->origin, ".frm") ? FORMULAS : MARKED_FORMULAS);
    char *body = NULL;
    for (int k = 0; k < entries.count && !body; k++)
        if ((strlen(name) < SIGNIFICANT ? same_word : starts_with_word)(entries.names[k], name))
            body = duplicate(entries.bodies[k]);
    entries_free(&entries);
    return body;
}

/* DOS knew no letter case, so the name is tried as it is, in lower case and in upper case. */
char *find_companion(const Reader *reader, const char *name, const char *extension,
                     const char *kind)
{
    for (const char *mark; (mark = strpbrk(name, "/\\:"));)
        name = mark + 1;
    for (int attempt = 0; reader->from_file && attempt < 9; attempt++) {
        Buffer text = {0};
        if (attempt >= 3)
            buffer_printf(&text, "../%s%s/", kind, attempt >= 6 ? "s" : "");
        const size_t folder = text.length;
        buffer_printf(&text, "%s%s", name, strchr(name, '.') ? "" : extension);
        for (char *at = text.text + folder; attempt % 3 && *at; at++) {
            *at = lower_case(*at);
            *at = (char)(attempt % 3 == 2 && *at >= 'a' && *at <= 'z' ? *at - 'a' + 'A' : *at);
        }
        char *path = reader_neighbor(reader, text.text);
        buffer_free(&text);
        if (access(path, R_OK) == 0 && !path_is_stream(path))
            return path;
        free(path);
    }
    return NULL;
}
