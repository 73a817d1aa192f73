/* Our own scene files: "key = value" lines, named as the options are. */
#include <stdlib.h>
#include <string.h>

#include "io/formats/formats.h"
#include "io/load.h"
#include "io/output.h"
#include "number/spelling.h"
#include "scene/versions.h"

/* A # starts a comment, unless it starts a color in a value that can hold one. */
static void cut_comment(char *line)
{
    const char *equals = strchr(line, '=');
    const bool colored =
        equals && (starts_with_word(line, "palette") || starts_with_word(line, "inside"));
    for (char *mark = strchr(line, '#'); mark; mark = strchr(mark + 1, '#')) {
        const size_t digits = strspn(mark + 1, "0123456789abcdefABCDEF");
        /* A mistyped color must be refused, not dropped; a comment has a space or a word. */
        if (!colored || mark < equals || (digits < 3 && !is_digit(mark[1]))) {
            *mark = '\0';
            return;
        }
    }
}

static char *unquote(char *value)
{
    const size_t length = strlen(value);
    if (length < 2 || !strchr("\"'", *value) || strchr(value + 1, *value) != value + length - 1)
        return value;
    value[length - 1] = '\0';
    return value + 1;
}

/* Before the first setting a line may be a title, unless it is a setting that lacks its =. */
static bool is_title(const Reader *reader, char *line)
{
    const char *word = cut_word(&line, " :;,");
    char *value = word ? scene_get(reader->scene, word) : NULL;
    Scene trial;
    scene_init(&trial);
    Error error;
    const bool setting =
        word && (same_word(word, "version")
                     ? !has_words(line)
                     : value && (!has_words(line) || scene_set(&trial, word, line, &error)));
    scene_free(&trial);
    free(value);
    return !setting;
}

/* Returns the index of the first line that is no setting, or NO_LINE. */
static int read_items(Reader *reader)
{
    enum { MAX_TITLE_LINES = 20 };
    int stray = NO_LINE, titles = 0;
    for (int i = 0; i < reader->text.count; i++) {
        char *value = reader->text.lines[i];
        cut_comment(value);
        char *key = trim_spaces(strsep(&value, "="));
        for (char *mark = key; value && (mark = strpbrk(mark, "_ "));)
            *mark = '-';
        if (value)
            reader_add(reader, key + strspn(key, "-"), unquote(trim_spaces(value)), i);
        else if (*key && stray == NO_LINE &&
                 (reader->count > 0 || ++titles > MAX_TITLE_LINES || !is_title(reader, key)))
            stray = i;
    }
    return stray;
}

static void apply_item(Reader *reader, const Item *item)
{
    Error error;
    const bool may_name_file = same_word(item->key, "palette") || same_word(item->key, "path");
    if (scene_set(reader->scene, item->key, item->value, &error))
        return;
    char *path = reader_neighbor(reader, item->value);
    const LoadOptions options = {.warnings = reader->warnings};
    if (!reader->from_file || !may_name_file || !names_a_file(item->value) ||
        path_is_stream(path) || !load_option(reader->scene, item->key, path, &options, &error))
        reader_fail(reader, item->line, "%s", error.message);
    free(path);
}

void read_fatou(Reader *reader)
{
    const int stray = read_items(reader);
    /* First, because a later version may mean other things by all the rest. */
    const int version = reader_whole(reader, "version", 1, 1, INT32_MAX);
    if (version > SCENE_VERSION)
        reader_fail(reader, reader_find(reader, "version")->line,
                    "this scene is version %d, but this fatou reads up to version %d; a newer "
                    "fatou is needed",
                    version, SCENE_VERSION);
    if (stray != NO_LINE)
        reader_fail(reader, stray, "expected 'key = value'");
    if (reader->count == 0)
        reader_fail(reader, NO_LINE, "no scene was found: it has no 'key = value' line");
    for (int i = 0; i < reader->count && reader_ok(reader); i++)
        if (same_word(reader->items[i].key, "set") || /* which may be repeated */
            (!reader->items[i].used && reader_find(reader, reader->items[i].key)))
            apply_item(reader, &reader->items[i]);
    for (const OldDefault *old = old_defaults; version == 1 && old->option; old++)
        if (reader_ok(reader) && !reader_find(reader, old->option) && old->matters(reader->scene))
            reader_set(reader, NULL, old->option, old->value);
}
