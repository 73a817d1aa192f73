#include "formula/expr_token.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"

typedef struct Spelling {
    const char *text;
    TokenKind kind;
    ExprOp op;
} Spelling;

/* A spelling stands before any that it begins with. */
static const Spelling spellings[] = {
    {"sinh", TOKEN_FUNCTION, EXPR_SINH}, {"cosh", TOKEN_FUNCTION, EXPR_COSH},
    {"tanh", TOKEN_FUNCTION, EXPR_TANH}, {"sqrt", TOKEN_FUNCTION, EXPR_SQRT},
    {"conj", TOKEN_FUNCTION, EXPR_CONJ}, {"sin", TOKEN_FUNCTION, EXPR_SIN},
    {"cos", TOKEN_FUNCTION, EXPR_COS},   {"tan", TOKEN_FUNCTION, EXPR_TAN},
    {"exp", TOKEN_FUNCTION, EXPR_EXP},   {"log", TOKEN_FUNCTION, EXPR_LOG},
    {"abs", TOKEN_FUNCTION, EXPR_ABS},   {"ln", TOKEN_FUNCTION, EXPR_LOG},
    {"re", TOKEN_FUNCTION, EXPR_RE},     {"im", TOKEN_FUNCTION, EXPR_IM},
    {"√", TOKEN_FUNCTION, EXPR_SQRT},    {"pi", TOKEN_NAME, EXPR_PI},
    {"π", TOKEN_NAME, EXPR_PI},          {"e", TOKEN_NAME, EXPR_E},
    {"i", TOKEN_NAME, EXPR_I},           {"j", TOKEN_NAME, EXPR_I},
    {"z", TOKEN_NAME, EXPR_Z},           {"c", TOKEN_NAME, EXPR_C},
    {"**", TOKEN_OPERATOR, EXPR_POW},    {"^", TOKEN_OPERATOR, EXPR_POW},
    {"+", TOKEN_OPERATOR, EXPR_ADD},     {"-", TOKEN_OPERATOR, EXPR_SUB},
    {"−", TOKEN_OPERATOR, EXPR_SUB},     {"–", TOKEN_OPERATOR, EXPR_SUB},
    {"*", TOKEN_OPERATOR, EXPR_MUL},     {"·", TOKEN_OPERATOR, EXPR_MUL},
    {"⋅", TOKEN_OPERATOR, EXPR_MUL},     {"×", TOKEN_OPERATOR, EXPR_MUL},
    {"/", TOKEN_OPERATOR, EXPR_DIV},     {"÷", TOKEN_OPERATOR, EXPR_DIV},
    {"(", TOKEN_OPEN, EXPR_NUMBER},      {"[", TOKEN_OPEN, EXPR_NUMBER},
    {"{", TOKEN_OPEN, EXPR_NUMBER},      {")", TOKEN_CLOSE, EXPR_NUMBER},
    {"]", TOKEN_CLOSE, EXPR_NUMBER},     {"}", TOKEN_CLOSE, EXPR_NUMBER},
    {"|", TOKEN_BAR, EXPR_ABS},
};

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static char lower(char c)
{
    return c >= 'A' && c <= 'Z' ? (char)(c - 'A' + 'a') : c;
}

static bool is_letter(char c)
{
    return lower(c) >= 'a' && lower(c) <= 'z';
}

static bool continues_character(char c)
{
    return ((unsigned char)c & 0xC0) == 0x80;
}

static int count_characters(const char *from, const char *to)
{
    int count = 0;
    for (; from < to; from++)
        count += !continues_character(*from);
    return count;
}

bool syntax_error(const char *text, const char *at, Error *error, const char *format, ...)
{
    char reason[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);

    const char *shown = at - text > 48 ? at - 40 : text;
    while (shown < at && continues_character(*shown))
        shown++;
    const char *cut = shown > text ? "..." : "";
    return fail_input(error, "column %d: %s\n  %s%s\n  %*s", count_characters(text, at) + 1, reason,
                      cut, excerpt(shown).text, (int)strlen(cut) + count_characters(shown, at) + 1,
                      "^");
}

/* Moves past `word`, in any letter case, if it is next. */
static bool skip(const char **at, const char *word)
{
    size_t length = 0;
    for (; word[length]; length++)
        if (lower((*at)[length]) != word[length])
            return false;
    *at += length;
    return true;
}

static const char *skip_spaces(const char *at)
{
    while (skip(&at, " ") || skip(&at, "\t") || skip(&at, "\u00A0") || skip(&at, "\u2009"))
        continue;
    return at;
}

static const char *skip_digits(const char *at)
{
    while (is_digit(*at))
        at++;
    return at;
}

/* An e belongs to the number only if digits follow: 2e-3 is a number, and 2e-z a difference. */
static const char *skip_number(const char *at)
{
    at = skip_digits(at);
    if (*at == '.')
        at = skip_digits(at + 1);
    const char *exponent = at;
    if (!skip(&exponent, "e"))
        return at;
    if (!skip(&exponent, "+") && !skip(&exponent, "-"))
        skip(&exponent, "−");
    return is_digit(*exponent) ? skip_digits(exponent) : at;
}

static int superscript_digit(const char **at)
{
    static const char *const digits[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    for (int k = 0; k < COUNT_OF(digits); k++)
        if (skip(at, digits[k]))
            return k;
    return -1;
}

static bool read_superscript(Token *token)
{
    const char *at = token->start;
    const int sign = skip(&at, "⁻") ? -1 : 1;
    int value = superscript_digit(&at);
    if (value < 0)
        return false;
    for (int digit = superscript_digit(&at); digit >= 0; digit = superscript_digit(&at))
        value = value > EXPR_MAX_EXPONENT ? value : 10 * value + digit;
    *token = (Token){TOKEN_SUPERSCRIPT, EXPR_POWI, sign * value, token->start, at};
    return true;
}

static bool refuse_unknown(const char *text, const char *at, Error *error)
{
    if (*at == ',')
        return syntax_error(text, at, error, "a comma has no meaning here; write 0.5, or 1+2i");
    if (*at == '=')
        return syntax_error(
            text, at, error,
            "a function has no =; write z^2+c for z = z^2+c, and z^3-1 for z^3 = 1");
    if (!is_letter(*at))
        return syntax_error(text, at, error, "this character has no meaning in a function");
    while (at > text && is_letter(at[-1]))
        at--;
    int length = 0;
    while (length < 20 && is_letter(at[length]))
        length++;
    return syntax_error(text, at, error,
                        "unknown name '%.*s'; there are z, c, i, pi, e, exp, log, sqrt, sin, cos, "
                        "tan, sinh, cosh, tanh, conj, abs, re and im",
                        length, at);
}

bool token_read(const char *text, const char *at, Token *token, Error *error)
{
    at = skip_spaces(at);
    *token = (Token){.kind = TOKEN_END, .start = at, .end = at};
    if (!*at || read_superscript(token))
        return true;
    if (is_digit(*at) || (*at == '.' && is_digit(at[1]))) {
        token->kind = TOKEN_NUMBER;
        token->end = skip_number(at);
        return true;
    }
    for (int k = 0; k < COUNT_OF(spellings); k++)
        if (skip(&token->end, spellings[k].text)) {
            token->kind = spellings[k].kind;
            token->op = spellings[k].op;
            return true;
        }
    return refuse_unknown(text, at, error);
}
