#include "number/spelling.h"

#include <string.h>

#include "base/memory.h"

bool starts_with_word(const char *text, const char *start)
{
    for (; *start; text++, start++)
        if (lower_case(*text) != lower_case(*start))
            return false;
    return true;
}

bool same_word(const char *a, const char *b)
{
    return starts_with_word(a, b) && a[strlen(b)] == '\0';
}

/* Takes one character, in its ASCII form where typesetting has another. */
static char take_plain(const char **text)
{
    static const struct {
        const char *typeset;
        char plain;
    } forms[] = {
        {"\u2212", '-'}, {"\u2013", '-'}, {"\u2011", '-'}, {"\u2010", '-'},
        {"\u00A0", ' '}, {"\u2009", ' '}, {"\u202F", ' '},
    };
    for (int i = 0; (unsigned char)**text >= 0x80 && i < COUNT_OF(forms); i++) {
        if (starts_with_word(*text, forms[i].typeset)) {
            *text += strlen(forms[i].typeset);
            return forms[i].plain;
        }
    }
    const char c = *(*text)++;
    return is_space(c) ? ' ' : c;
}

char *plain_spacing(const char *text)
{
    char *plain = allocate(strlen(text) + 1, 1);
    size_t length = 0;
    while (*text) {
        const char c = take_plain(&text);
        if (c != ' ' || (length > 0 && plain[length - 1] != ' '))
            plain[length++] = c;
    }
    if (length > 0 && plain[length - 1] == ' ')
        plain[length - 1] = '\0';
    return plain;
}

void strip_brackets(char *text)
{
    static const char opening[] = "([{", closing[] = ")]}";
    size_t first = 0, end = strlen(text);
    while (end - first >= 2) {
        const char *kind = strchr(opening, text[first]);
        if (!kind || text[end - 1] != closing[kind - opening])
            break;
        first++;
        end--;
        first += first < end && text[first] == ' ';
        end -= first < end && text[end - 1] == ' ';
    }
    memmove(text, text + first, end - first);
    text[end - first] = '\0';
}

int count_char(const char *text, char wanted)
{
    int count = 0;
    for (; *text; text++)
        count += *text == wanted;
    return count;
}

size_t numeral_length(const char *at)
{
    const size_t length = strspn(at, "0123456789.");
    if (length == 0 || lower_case(at[length]) != 'e')
        return length;
    const size_t sign = at[length + 1] == '+' || at[length + 1] == '-';
    const size_t places = strspn(at + length + 1 + sign, "0123456789");
    return length + (places ? 1 + sign + places : 0);
}
