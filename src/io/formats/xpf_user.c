/* XaoS's user formulas. Their arithmetic reads as ours does; names and arguments differ. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formula/expr.h"
#include "io/formats/xpf.h"
#include "number/spelling.h"

enum { MAX_ARGUMENTS = 3, LONGEST_NAME = 15 };

typedef struct Name {
    const char *theirs;
    const char *ours; /* with #1 to #3 for the arguments */
} Name;

static const Name names[] = {
    {"z", "z"},
    {"c", "c"},
    {"i", "i"},
    {"e", "e"},
    {"pi", "pi"},
    {"pi_2", "(pi/2)"},
    {"pi2", "(2pi)"},
    {"p", "prev"},
    {"n", "(steps+1)"},
    {"", "(#1)"},
    {"{", "(#1+i*(#2))"},
    {"pow", "((#1)^(#2))"},
    {"powi", "((#1)^(#2))"},
    {"powdc", "((#1)^(#2))"},
    {"powd", "((#1)^re(#2))"},
    {"logn", "(log(#2)/log(#1))"},
    {"logcn", "(log(#2)/log(#1))"},
    {"rtni", "exp((log(#1)+2pi*i*trunc(re(#3)))/trunc(re(#2)))"},
    {"inv", "(1/(#1))"},
    {"rabs", "abs(re(#1))"},
};

static const char alike[] = "sin cos tan cot asin acos atan acot sinh cosh tanh coth exp log log10 "
                            "log2 sqr sqrt abs re im";

static bool translate(Buffer *out, const char **at, int depth, Error *error);

/* From an opening bracket to its closing one. */
static bool add_call(Buffer *out, const char *pattern, const char **at, int depth, Error *error)
{
    Buffer arguments[MAX_ARGUMENTS] = {{0}};
    const char closing = **at == '{' ? '}' : ')';
    const int count = count_char(pattern, '#');
    bool ok = depth < READER_MAX_NESTING ||
              fail_input(error, "it is nested deeper than %d", READER_MAX_NESTING);
    for (int k = 0; ok && k < count; k++) {
        ++*at;
        ok = translate(&arguments[k], at, depth + 1, error) &&
             ((k + 1 < count ? **at == ';' || **at == ',' : **at == closing) ||
              fail_input(error, "expected '%c' at '%s'", k + 1 < count ? ';' : closing,
                         excerpt(*at).text));
    }
    *at += ok;
    for (; *pattern; pattern++)
        if (*pattern == '#')
            buffer_add(out, buffer_text(&arguments[*++pattern - '1']));
        else
            buffer_add_bytes(out, pattern, 1);
    for (int k = 0; k < MAX_ARGUMENTS; k++)
        buffer_free(&arguments[k]);
    return ok;
}

static bool add_name(Buffer *out, const char **at, int depth, Error *error)
{
    char word[LONGEST_NAME + 1] = {**at == '{' ? '{' : '\0'};
    for (int k = 0; k < LONGEST_NAME && **at && !strchr("+-*/^(){};,. ", **at); k++)
        word[k] = lower_case(*(*at)++);
    *at += strspn(*at, " ");
    Buffer pattern = {0};
    if (is_listed(alike, word))
        buffer_printf(&pattern, "%s(#1)", word);
    for (int k = 0; k < COUNT_OF(names); k++)
        buffer_add(&pattern, strcmp(word, names[k].theirs) == 0 ? names[k].ours : "");
    bool ok = pattern.length > 0 || fail_input(error, "'%s' is not supported", excerpt(word).text);
    if (ok && !strchr(pattern.text, '#'))
        buffer_add(out, pattern.text);
    else if (ok)
        ok = (**at == '(' || **at == '{' || fail_input(error, "%s needs brackets", word)) &&
             add_call(out, pattern.text, at, depth, error);
    buffer_free(&pattern);
    return ok;
}

/* Up to the end of an argument. Its powers go from the left, and ours from the right. */
static bool translate(Buffer *out, const char **at, int depth, Error *error)
{
    bool after_operand = false, after_power = false;
    while (*(*at += strspn(*at, " ")) && !strchr(";,)}", **at)) {
        const bool is_operator = strchr("+-*/^", **at);
        if (out->length > EXPR_MAX_LENGTH)
            return fail_input(error, "it is too long");
        if (**at == '^' && after_power)
            return fail_input(error, "a power of a power needs brackets");
        after_power = **at == '^' || (after_power && !after_operand);
        buffer_add(out, after_operand && !is_operator ? "*" : "");
        const size_t length = is_operator ? 1 : numeral_length(*at);
        for (size_t k = 0; k < length; k++)
            buffer_printf(out, "%c", lower_case(*(*at)++));
        if (length == 0 && !add_name(out, at, depth, error))
            return false;
        after_operand = !is_operator;
    }
    return after_operand || fail_input(error, "an operand is missing");
}

char *translate_user_formula(const char *text, Error *error)
{
    Buffer out = {0};
    if (translate(&out, &text, 0, error) &&
        (!*text || fail_input(error, "'%c' stands outside any brackets", *text)))
        return buffer_take(&out);
    buffer_free(&out);
    return NULL;
}
