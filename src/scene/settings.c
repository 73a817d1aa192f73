#include "scene/settings.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "number/spelling.h"

void settings_free(Settings *settings)
{
    for (; settings->count > 0; settings->count--)
        decimal_complex_free(&settings->at[settings->count - 1].value);
}

char *settings_take_text(Settings *settings)
{
    Buffer text = {0};
    for (int k = 0; k < settings->count; k++) {
        char *value = decimal_complex_text(&settings->at[k].value);
        buffer_printf(&text, "%s%s=%s", k ? " " : "", settings->at[k].name, value);
        free(value);
    }
    settings_free(settings);
    return text.length > 0 ? buffer_take(&text) : NULL;
}

const DecimalComplex *settings_find(const Settings *settings, const char *name)
{
    for (int k = 0; k < settings->count; k++)
        if (same_word(settings->at[k].name, name))
            return &settings->at[k].value;
    return NULL;
}

bool settings_put(Settings *settings, const char *name, const DecimalComplex *value)
{
    int k = 0;
    while (k < settings->count && strcmp(settings->at[k].name, name) < 0)
        k++;
    if (k < settings->count && strcmp(settings->at[k].name, name) == 0) {
        decimal_complex_free(&settings->at[k].value);
        memmove(settings->at + k, settings->at + k + 1,
                (size_t)(--settings->count - k) * sizeof *settings->at);
    }
    if (!value || settings->count == EXPR_MAX_NAMES)
        return !value;
    memmove(settings->at + k + 1, settings->at + k,
            (size_t)(settings->count++ - k) * sizeof *settings->at);
    snprintf(settings->at[k].name, sizeof settings->at[k].name, "%s", name);
    settings->at[k].value = (DecimalComplex){0};
    decimal_complex_copy(&settings->at[k].value, value);
    return true;
}

static bool read_one(Settings *settings, char *name, const char *text, Error *error)
{
    if (!expr_check_parameter_name(name, error))
        return false;
    for (char *letter = name; *letter; letter++)
        *letter = lower_case(*letter);
    if (same_word(text, "auto"))
        return settings_put(settings, name, NULL);
    DecimalComplex value = {0};
    const bool ok =
        decimal_complex_parse(&value, text, error) &&
        (complex_abs(decimal_complex_to_complex(&value)) <= 1e100 ||
         fail_input(error, "'%s' is too large; the limit is 1e100", excerpt(text).text)) &&
        (settings_put(settings, name, &value) ||
         fail_input(error, "there are too many parameters: at most %d", EXPR_MAX_NAMES));
    decimal_complex_free(&value);
    return ok;
}

static bool is_gap(char c)
{
    return c == ' ' || c == ',' || c == ';';
}

/* Ends the text before its last gaps, and returns its start after the first. */
static char *cut_gaps(char *start, char *end)
{
    while (end > start && is_gap(end[-1]))
        end--;
    *end = '\0';
    return start + (*start == ' ');
}

/* A value may hold spaces and commas, and so reaches to the word before the next sign. */
bool settings_read(Settings *settings, const char *text, Error *error)
{
    char *copy = text ? plain_spacing(text) : NULL, *rest = copy;
    bool ok = !text || strchr(text, '=') ||
              fail_input(error, "expected NAME=Z, as in p=0.5, not '%s'", excerpt(text).text);
    while (ok && rest) {
        char *name = rest, *value = strchr(rest, '='), *end = value + strlen(value);
        name = cut_gaps(name, value++);
        rest = strchr(value, '=');
        if (rest) {
            rest -= rest > value && rest[-1] == ' ';
            while (rest > value && !is_gap(rest[-1]))
                rest--;
            end = rest - (rest > value);
        }
        ok = (end > value || fail_input(error, "'%s' needs a value", excerpt(name).text)) &&
             read_one(settings, name, cut_gaps(value, end), error);
    }
    free(copy);
    return ok;
}
