#include "io/reader.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "number/number.h"
#include "number/spelling.h"

enum { MAX_IGNORED_LENGTH = 600 };

bool reader_run(Reader *reader, ReadFormat *read, Error *error)
{
    read(reader);
    if (!reader_ok(reader))
        *error = reader->error;
    if (reader_ok(reader) && reader->warnings && reader->ignored.length > 0)
        buffer_printf(reader->warnings, "%s: ignored, as they only affect looks: %s\n",
                      reader->text.origin, reader->ignored.text);
    if (reader_ok(reader) && reader->warnings && reader->doubted.length > 0)
        buffer_printf(reader->warnings,
                      "%s: not understood or not followed, so the fractal may differ: %s\n",
                      reader->text.origin, reader->doubted.text);
    for (int i = 0; i < reader->count; i++) {
        free(reader->items[i].key);
        free(reader->items[i].value);
    }
    free(reader->items);
    buffer_free(&reader->ignored);
    buffer_free(&reader->doubted);
    text_free(&reader->text);
    return reader_ok(reader);
}

void reader_fail(Reader *reader, int line, const char *format, ...)
{
    if (!reader_ok(reader))
        return;
    reader->error.kind = ERROR_INPUT;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reader->error.message, sizeof reader->error.message, format, arguments);
    va_end(arguments);
    text_locate(&reader->text, line, &reader->error);
}

void reader_blame(Reader *reader, const Item *item, const Error *error)
{
    const bool named = item && starts_with_word(error->message, item->key) &&
                       error->message[strlen(item->key)] == ':';
    if (item && !named)
        reader_fail(reader, item->line, "%s: %s", excerpt(item->key).text, error->message);
    else
        reader_fail(reader, item ? item->line : NO_LINE, "%s", error->message);
}

void reader_add(Reader *reader, const char *key, const char *value, int line)
{
    if (reader->count == READER_MAX_ITEMS)
        reader_fail(reader, line, "more than %d settings, which is the limit", READER_MAX_ITEMS);
    if (!reader_ok(reader))
        return;
    if (reader->count % 256 == 0)
        reader->items = reallocate(reader->items, (size_t)reader->count + 256, sizeof(Item));
    reader->items[reader->count++] = (Item){plain_spacing(key), plain_spacing(value), line, false};
}

const Item *reader_find(Reader *reader, const char *key)
{
    const Item *found = NULL;
    for (int i = 0; i < reader->count; i++) {
        Item *item = &reader->items[i];
        if (!same_word(item->key, key))
            continue;
        if (found && !reader->last_wins && !same_word(item->value, found->value))
            reader_fail(reader, item->line, "%s already has another value, on line %d",
                        excerpt(key).text, found->line + 1);
        item->used = true;
        found = item;
    }
    return found;
}

const char *reader_text(Reader *reader, const char *key, const char *absent)
{
    const Item *item = reader_find(reader, key);
    return item ? item->value : absent;
}

double reader_real(Reader *reader, const char *key, double absent, double low, double high)
{
    const Item *item = reader_find(reader, key);
    Error error;
    if (item && !parse_real(item->value, low, high, &absent, &error))
        reader_blame(reader, item, &error);
    return absent;
}

int reader_whole(Reader *reader, const char *key, int absent, int low, int high)
{
    const Item *item = reader_find(reader, key);
    int64_t value = absent;
    Error error;
    if (item && !parse_count(item->value, low, high, &value, &error))
        reader_blame(reader, item, &error);
    return (int)value;
}

int reader_choice(Reader *reader, const char *key, const char *const *choices)
{
    const Item *item = reader_find(reader, key);
    int index = 0;
    Error error;
    if (item && !parse_choice(item->value, choices, &index, &error))
        reader_blame(reader, item, &error);
    return index;
}

bool reader_switch(Reader *reader, const char *key)
{
    static const char *const words[] = {"false", "true", "0", "1", "#f", "#t", NULL};
    return reader_choice(reader, key, words) % 2;
}

void reader_set(Reader *reader, const Item *source, const char *option, const char *value)
{
    Error error;
    if (reader_ok(reader) && !scene_set(reader->scene, option, value, &error))
        reader_blame(reader, source, &error);
}

void reader_set_real(Reader *reader, const Item *source, const char *option, double value)
{
    char *text = isfinite(value) ? real_text(value) : duplicate("infinity");
    reader_set(reader, source, option, text);
    free(text);
}

void reader_set_pair(Reader *reader, const Item *source, const char *option, const char *re,
                     const char *im)
{
    Buffer pair = {0};
    buffer_printf(&pair, "%s;%s", re, im);
    reader_set(reader, source, option, pair.text);
    buffer_free(&pair);
}

void reader_take(Reader *reader, const char *key, const char *option, const char *absent)
{
    const Item *item = reader_find(reader, key);
    if (item || absent)
        reader_set(reader, item, option, item ? item->value : absent);
}

static void add_name(Buffer *list, const char *name)
{
    Buffer all = {0}, one = {0};
    buffer_printf(&all, ", %s,", buffer_text(list));
    buffer_printf(&one, ", %s,", excerpt(name).text);
    if (list->length <= MAX_IGNORED_LENGTH && !strstr(all.text, one.text)) {
        buffer_printf(list, "%s%s", list->length ? ", " : "", excerpt(name).text);
        buffer_add(list, list->length > MAX_IGNORED_LENGTH ? ", and more" : "");
    }
    buffer_free(&all);
    buffer_free(&one);
}

void reader_ignore(Reader *reader, const char *name)
{
    add_name(&reader->ignored, name);
}

void reader_doubt(Reader *reader, const char *name)
{
    add_name(&reader->doubted, name);
}

bool reader_differs(Reader *reader, const char *key, double usual)
{
    const Item *item = reader_find(reader, key);
    double value;
    Error error;
    return item && *item->value && !parse_real(item->value, usual, usual, &value, &error);
}

void reader_sort_rest(Reader *reader, const char *harmless, const char *looks)
{
    for (int i = 0; i < reader->count; i++) {
        const Item *item = &reader->items[i];
        if (!item->used && !is_listed(harmless, item->key))
            (is_listed(looks, item->key) ? reader_ignore : reader_doubt)(reader, item->key);
    }
}

bool is_listed(const char *list, const char *word)
{
    while (*list) {
        const size_t length = strcspn(list, " ");
        size_t same = 0;
        while (same < length && lower_case(list[same]) == lower_case(word[same]))
            same++;
        if (same == length ? !word[same] : same > 0 && same + 1 == length && list[same] == '*')
            return true;
        list += length + (list[length] == ' ');
    }
    return false;
}

char *reader_neighbor(const Reader *reader, const char *name)
{
    const char *origin = reader->text.origin, *slash = strrchr(origin, '/');
    Buffer path = {0};
    if (slash && name[0] != '/')
        buffer_add_bytes(&path, origin, (size_t)(slash + 1 - origin));
    buffer_add(&path, name);
    return buffer_take(&path);
}

bool has_words(const char *text)
{
    for (; *text; text++)
        if (lower_case(*text) >= 'a' && lower_case(*text) <= 'z' && !strchr("eijEIJ", *text))
            return true;
    return false;
}

bool names_a_file(const char *value)
{
    const char *dot = strrchr(value, '.');
    return dot && !is_digit(dot[1]) && dot[1] != ' ' && has_words(dot);
}
