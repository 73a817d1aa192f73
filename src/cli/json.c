#include "cli/json.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "number/decimal.h"

/* The length of the well-formed UTF-8 character here, or 0. */
static int character_length(const unsigned char *at)
{
    const int length = at[0] < 0x80   ? 1
                       : at[0] < 0xC2 ? 0
                       : at[0] < 0xE0 ? 2
                       : at[0] < 0xF0 ? 3
                       : at[0] < 0xF5 ? 4
                                      : 0;
    for (int i = 1; i < length; i++)
        if ((at[i] & 0xC0) != 0x80)
            return 0;
    return length;
}

static void write_string(const char *text)
{
    putchar('"');
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        const int length = character_length(at);
        if (*at == '"' || *at == '\\')
            printf("\\%c", *at);
        else if (*at < ' ' || length == 0) /* a file's name may be any bytes */
            printf("\\u%04x", *at);
        else
            fwrite(at, 1, (size_t)length, stdout);
        at += length > 0 ? length : 1;
    }
    putchar('"');
}

static void begin_member(Json *json, const char *key)
{
    if (json->depth > 0)
        printf("%s\n%*s", json->has_member ? "," : "", 2 * json->depth, "");
    json->has_member = true;
    if (key) {
        write_string(key);
        fputs(": ", stdout);
    }
}

static void open_group(Json *json, const char *key, char opener, char closer)
{
    assert(json->depth < (int)sizeof json->closers);
    begin_member(json, key);
    putchar(opener);
    json->closers[json->depth++] = closer;
    json->has_member = false;
}

void json_object(Json *json, const char *key)
{
    open_group(json, key, '{', '}');
}

void json_array(Json *json, const char *key)
{
    open_group(json, key, '[', ']');
}

void json_end(Json *json)
{
    assert(json->depth > 0);
    json->depth--;
    if (json->has_member)
        printf("\n%*s", 2 * json->depth, "");
    printf("%c%s", json->closers[json->depth], json->depth == 0 ? "\n" : "");
    json->has_member = true;
}

void json_string(Json *json, const char *key, const char *value)
{
    begin_member(json, key);
    if (value)
        write_string(value);
    else
        fputs("null", stdout);
}

void json_number(Json *json, const char *key, double value)
{
    Decimal shortest = {0};
    if (isfinite(value))
        decimal_from_double(&shortest, value);
    begin_member(json, key);
    fputs(isfinite(value) ? decimal_text(&shortest) : "null", stdout);
    decimal_free(&shortest);
}

void json_integer(Json *json, const char *key, int64_t value)
{
    begin_member(json, key);
    printf("%" PRId64, value);
}

void json_bool(Json *json, const char *key, bool value)
{
    begin_member(json, key);
    fputs(value ? "true" : "false", stdout);
}
