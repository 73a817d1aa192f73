#include "io/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "number/spelling.h"

static const size_t max_bytes = (size_t)TEXT_MAX_MEBIBYTES << 20;

typedef struct Encoding {
    const char *name; /* as iconv knows it; NULL: UTF-8 */
    size_t unit;
} Encoding;

static bool is_utf8(const unsigned char *bytes, size_t size)
{
    for (size_t i = 0; i < size;) {
        const unsigned char lead = bytes[i++];
        if (lead < 0x80)
            continue;
        if (lead < 0xC2 || lead > 0xF4)
            return false;
        for (int more = 1 + (lead >= 0xE0) + (lead >= 0xF0); more > 0; more--)
            if (i == size || (bytes[i++] & 0xC0) != 0x80)
                return false;
    }
    return true;
}

/* UTF-16 without a mark shows in the zero halves of its first two characters. */
static Encoding detect_encoding(const unsigned char *bytes, size_t size)
{
    if (size >= 4 && memcmp(bytes, "\xFF\xFE\0\0", 4) == 0)
        return (Encoding){"UTF-32LE", 4};
    if (size >= 4 && memcmp(bytes, "\0\0\xFE\xFF", 4) == 0)
        return (Encoding){"UTF-32BE", 4};
    if ((size >= 2 && memcmp(bytes, "\xFF\xFE", 2) == 0) || (size >= 4 && !bytes[1] && !bytes[3]))
        return (Encoding){"UTF-16LE", 2};
    if ((size >= 2 && memcmp(bytes, "\xFE\xFF", 2) == 0) || (size >= 4 && !bytes[0] && !bytes[2]))
        return (Encoding){"UTF-16BE", 2};
    return (Encoding){is_utf8(bytes, size) ? NULL : "CP1252", 1};
}

/* What the encoding does not define, such as a DOS box character, becomes a question mark. */
static bool convert(Buffer *utf8, Encoding encoding, Error *error)
{
    iconv_t converter = iconv_open("UTF-8", encoding.name);
    if ((intptr_t)converter == -1)
        return fail_run(error, "this system cannot convert %s text", encoding.name);
    Buffer source = *utf8;
    *utf8 = (Buffer){0};
    char *from = source.text;
    for (size_t left = source.length; left >= encoding.unit;) {
        char block[4096], *to = block;
        size_t room = sizeof block;
        const bool stuck =
            iconv(converter, &from, &left, &to, &room) == (size_t)-1 && errno != E2BIG;
        buffer_add_bytes(utf8, block, sizeof block - room);
        if (stuck && left >= encoding.unit) {
            buffer_add(utf8, "?");
            from += encoding.unit;
            left -= encoding.unit;
        }
    }
    iconv_close(converter);
    buffer_free(&source);
    return true;
}

/* Ends lines with LF alone, and drops byte-order marks, which joined files have in the middle. */
static void normalize(char *text)
{
    char *to = text;
    for (const char *from = text; *from; from++) {
        if (starts_with_word(from, "\uFEFF")) {
            from += 2;
        } else if (starts_with_word(from, "\u00A0")) {
            *to++ = ' ';
            from++;
        } else if (*from == '\r') {
            /* A CRLF file that was converted twice has CR CR LF. */
            from += starts_with_word(from, "\r\r\n") ? 2 : from[1] == '\n';
            *to++ = '\n';
        } else {
            *to++ = *from == '\t' ? ' ' : *from;
        }
    }
    *to = '\0';
}

/* Text copied from a forum or a chat comes between two lines of ```. */
static void drop_fences(Text *text)
{
    int first = 0, last = text->count - 1;
    while (first < last && !*text->lines[first])
        first++;
    while (first < last && !*text->lines[last])
        last--;
    if (starts_with_word(text->lines[first], "```") && strcmp(text->lines[last], "```") == 0)
        *text->lines[first] = *text->lines[last] = '\0';
}

static bool split_lines(Text *text, Error *error)
{
    const int breaks = count_char(text->storage, '\n');
    if (breaks > TEXT_MAX_LINES)
        return fail_input(error, "more than %d lines, which is the limit", TEXT_MAX_LINES);
    text->lines = allocate((size_t)breaks + 1, sizeof *text->lines);
    for (char *rest = text->storage; rest;)
        text->lines[text->count++] = trim_spaces(strsep(&rest, "\n"));
    drop_fences(text);
    return true;
}

static bool to_utf8(Buffer *bytes, Error *error)
{
    if (bytes->length > max_bytes)
        return fail_input(error, "larger than %d MiB, which is the limit", TEXT_MAX_MEBIBYTES);
    const Encoding encoding = detect_encoding((const unsigned char *)bytes->text, bytes->length);
    if (encoding.name && !convert(bytes, encoding, error))
        return false;
    buffer_add(bytes, "");
    /* DOS ended files with Ctrl-Z, and padded them. */
    while (bytes->length > 0 && strchr("\x1A", bytes->text[bytes->length - 1]))
        bytes->text[--bytes->length] = '\0';
    return strlen(bytes->text) == bytes->length || fail_input(error, "not a text file");
}

/* Takes over the bytes. */
static bool decode(Text *text, Buffer *bytes, Error *error)
{
    bool ok = to_utf8(bytes, error);
    text->storage = buffer_take(bytes);
    if (ok) {
        normalize(text->storage);
        ok = split_lines(text, error);
    }
    if (ok)
        return true;
    text_locate(text, -1, error);
    text_free(text);
    return false;
}

bool text_decode(Text *text, const char *bytes, size_t size, const char *origin, Error *error)
{
    *text = (Text){.origin = origin};
    Buffer copy = {0};
    buffer_add_bytes(&copy, bytes, size > max_bytes ? max_bytes + 1 : size);
    return decode(text, &copy, error);
}

bool text_read(Text *text, const char *path, Error *error)
{
    *text = (Text){.origin = path};
    FILE *file = fopen(path, "rbe");
    if (!file)
        return fail_input(error, "%.400s: %s", path, strerror(errno));
    Buffer bytes = {0};
    char block[16384];
    while (bytes.length <= max_bytes && !feof(file) && !ferror(file))
        buffer_add_bytes(&bytes, block, fread(block, 1, sizeof block, file));
    const int failure = ferror(file) ? errno : 0;
    fclose(file);
    if (!failure)
        return decode(text, &bytes, error);
    buffer_free(&bytes);
    return fail_input(error, "%.400s: %s", path, strerror(failure));
}

void text_free(Text *text)
{
    free(text->lines);
    free(text->storage);
    *text = (Text){0};
}

void text_locate(const Text *text, int line, Error *error)
{
    if (line < 0)
        error_prefix(error, "%.400s: ", text->origin);
    else
        error_prefix(error, "%.400s:%d: ", text->origin, line + 1);
}

char *text_join(const Text *text)
{
    Buffer whole = {0};
    for (int i = 0; i < text->count; i++) {
        buffer_add(&whole, text->lines[i]);
        buffer_add(&whole, "\n");
    }
    return buffer_take(&whole);
}

char *trim_spaces(char *text)
{
    while (is_space(*text))
        text++;
    for (size_t length = strlen(text); length > 0 && is_space(text[length - 1]);)
        text[--length] = '\0';
    return text;
}

char *cut_word(char **rest, const char *separators)
{
    char *word = *rest + strspn(*rest, separators), *end = word + strcspn(word, separators);
    *rest = *end ? end + 1 : end;
    *end = '\0';
    return *word ? word : NULL;
}
