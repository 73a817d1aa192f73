#include "formula/expr_token.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "formula/expr_functions.h"

typedef struct Spelling {
    const char *text;
    TokenKind kind;
    int which;
} Spelling;

static const Spelling signs[] = {
    {"**", TOKEN_OPERATOR, EXPR_POW},
    {"^", TOKEN_OPERATOR, EXPR_POW},
    {"+", TOKEN_OPERATOR, EXPR_ADD},
    {"-", TOKEN_OPERATOR, EXPR_SUB},
    {"−", TOKEN_OPERATOR, EXPR_SUB},
    {"–", TOKEN_OPERATOR, EXPR_SUB},
    {"*", TOKEN_OPERATOR, EXPR_MUL},
    {"·", TOKEN_OPERATOR, EXPR_MUL},
    {"⋅", TOKEN_OPERATOR, EXPR_MUL},
    {"×", TOKEN_OPERATOR, EXPR_MUL},
    {"/", TOKEN_OPERATOR, EXPR_DIV},
    {"÷", TOKEN_OPERATOR, EXPR_DIV},
    {"(", TOKEN_OPEN, 0},
    {"[", TOKEN_OPEN, 0},
    {"{", TOKEN_OPEN, 0},
    {")", TOKEN_CLOSE, 0},
    {"]", TOKEN_CLOSE, 0},
    {"}", TOKEN_CLOSE, 0},
    {"|", TOKEN_BAR, 0},
    {"π", TOKEN_CONSTANT, EXPR_PI},
    {"<=", TOKEN_RELATION, IS_LESS | IS_EQUAL},
    {"≤", TOKEN_RELATION, IS_LESS | IS_EQUAL},
    {">=", TOKEN_RELATION, IS_MORE | IS_EQUAL},
    {"≥", TOKEN_RELATION, IS_MORE | IS_EQUAL},
    {"!=", TOKEN_RELATION, IS_LESS | IS_MORE},
    {"≠", TOKEN_RELATION, IS_LESS | IS_MORE},
    {"<", TOKEN_RELATION, IS_LESS},
    {">", TOKEN_RELATION, IS_MORE},
    {"==", TOKEN_RELATION, IS_EQUAL},
    {"=", TOKEN_ASSIGN, 0},
    {";", TOKEN_SEMICOLON, 0},
    {",", TOKEN_COMMA, 0},
    {"?", TOKEN_QUESTION, 0},
    {":", TOKEN_COLON, 0},
};

/* These may run together into a product, as may the names of functions and of the lexicon. */
static const Spelling factors[] = {
    {"pi", TOKEN_CONSTANT, EXPR_PI},   {"e", TOKEN_CONSTANT, EXPR_E},
    {"i", TOKEN_CONSTANT, EXPR_I},     {"j", TOKEN_CONSTANT, EXPR_I},
    {"z", TOKEN_NAME, NAME_Z},         {"c", TOKEN_NAME, NAME_C},
    {"prev", TOKEN_NAME, NAME_PREV},   {"zprev", TOKEN_NAME, NAME_PREV},
    {"z_prev", TOKEN_NAME, NAME_PREV},
};

/* These are whole words. */
static const Spelling keywords[] = {
    {"and", TOKEN_AND, 0},     {"or", TOKEN_OR, 0},         {"not", TOKEN_NOT, 0},
    {"if", TOKEN_IF, 0},       {"elseif", TOKEN_ELSEIF, 0}, {"else", TOKEN_ELSE, 0},
    {"end", TOKEN_ENDIF, 0},   {"endif", TOKEN_ENDIF, 0},   {"then", TOKEN_THEN, 0},
    {"until", TOKEN_UNTIL, 0}, {"init", TOKEN_INIT, 0},     {"param", TOKEN_PARAM, 0},
    {"plane", TOKEN_PLANE, 0},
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
    *token = (Token){TOKEN_SUPERSCRIPT, sign * value, token->start, at};
    return true;
}

static const char *skip_word(const char *at)
{
    while (is_letter(*at) || is_digit(*at) || *at == '_')
        at++;
    return at;
}

/* Makes the token this spelling, if it is next and longer than what the token has. */
static void offer(Token *token, Spelling spelling)
{
    const char *end = token->start;
    if (skip(&end, spelling.text) && end > token->end)
        *token = (Token){spelling.kind, spelling.which, token->start, end};
}

/*
 * The longest name at `at`; TOKEN_END if there is none. A function that ends before its word does
 * comes last, so ceiln(z) is c e i ln(z), and sinz is told that it needs brackets.
 */
static Token read_name(const Lexicon *lexicon, const char *at)
{
    Token token = {.start = at, .end = at}, function = token;
    for (int k = 0; k < COUNT_OF(factors); k++)
        offer(&token, factors[k]);
    for (int k = 0; k < lexicon->count; k++)
        offer(&token, (Spelling){lexicon->names[k], TOKEN_NAME, NAME_FIRST_OWN + k});
    for (int k = 0; expr_functions[k].name; k++)
        offer(&function, (Spelling){expr_functions[k].name, TOKEN_FUNCTION, k});
    const bool ends_word = function.end > token.end && !is_letter(*function.end);
    return ends_word || token.kind == TOKEN_END ? function : token;
}

static Token read_keyword(const char *at)
{
    Token token = {.start = at, .end = at};
    for (int k = 0; k < COUNT_OF(keywords); k++)
        offer(&token, keywords[k]);
    return token.end == skip_word(token.end) ? token : (Token){.start = at, .end = at};
}

/* Where the run of names from `at` ends. Only so much is looked at as an unknown name could be. */
static const char *skip_names(const Lexicon *lexicon, const char *at)
{
    for (const char *first = at; at - first <= EXPR_MAX_NAME && is_letter(*at);) {
        const Token token = read_name(lexicon, at);
        if (token.kind == TOKEN_END)
            break;
        at = token.end;
    }
    return at;
}

int lexicon_add(Lexicon *lexicon, const char *word, size_t length, const char **objection)
{
    char name[EXPR_MAX_NAME + 1] = "";
    for (size_t k = 0; k < length && k < EXPR_MAX_NAME; k++)
        name[k] = lower(word[k]);
    const Token known = read_name(lexicon, name);
    if (length > EXPR_MAX_NAME || !is_letter(*name) || *skip_word(name))
        *objection = "a name is a letter and up to 30 more letters, digits and _";
    else if (known.kind == TOKEN_NAME && !*known.end)
        return known.which;
    else if (!*known.end || read_keyword(name).kind != TOKEN_END)
        *objection = "this name has a meaning of its own";
    else if (lexicon->count == EXPR_MAX_NAMES)
        *objection = "there are too many names: at most 64";
    else {
        memcpy(lexicon->names[lexicon->count], name, sizeof name);
        return NAME_FIRST_OWN + lexicon->count++;
    }
    return -1;
}

bool lexicon_gather(Lexicon *lexicon, const char *text, bool assigned[NAME_COUNT], Error *error)
{
    for (const char *at = text; *at;) {
        if (!is_letter(*at)) {
            at++;
            continue;
        }
        const char *end = skip_word(at), *sign = skip_spaces(end), *objection = NULL;
        if (sign[0] == '=' && sign[1] != '=') {
            const int name = lexicon_add(lexicon, at, (size_t)(end - at), &objection);
            if (name < 0)
                return syntax_error(text, at, error, "%s", objection);
            assigned[name] = true;
        }
        at = end;
    }
    return true;
}

static bool read_word(const char *text, Lexicon *lexicon, Token *token, Error *error)
{
    const char *at = token->start, *known = skip_names(lexicon, at), *objection = NULL;
    const bool begins = at == text || !is_letter(at[-1]);
    const bool splits = known - at > EXPR_MAX_NAME || known == skip_word(known);
    *token = read_keyword(at);
    if (begins && token->kind != TOKEN_END)
        return true;
    /* The parser has its own words for a number after a name. */
    if (splits || (is_digit(*known) && !lexicon->open)) {
        *token = read_name(lexicon, at);
        return true;
    }
    const size_t length = (size_t)(skip_word(at) - at);
    if (!lexicon->open) {
        const int shown = length > EXPR_MAX_NAME ? EXPR_MAX_NAME : (int)length;
        return syntax_error(
            text, at, error,
            "unknown name '%.*s'; there are z, c, prev, i, pi, e and functions such "
            "as exp, sin and abs, and a parameter needs a value: --set %.*s=1",
            shown, at, shown, at);
    }
    *token = (Token){TOKEN_NAME, lexicon_add(lexicon, at, length, &objection), at, at + length};
    return token->which >= 0 || syntax_error(text, at, error, "%s", objection);
}

bool token_read(const char *text, const char *at, Lexicon *lexicon, Token *token, Error *error)
{
    at = skip_spaces(at);
    *token = (Token){.kind = TOKEN_END, .start = at, .end = at};
    if (!*at || read_superscript(token))
        return true;
    if (is_letter(*at))
        return read_word(text, lexicon, token, error);
    if (is_digit(*at) || (*at == '.' && is_digit(at[1]))) {
        token->kind = TOKEN_NUMBER;
        token->end = skip_number(at);
        return true;
    }
    *token = read_name(lexicon, at); /* the root sign */
    for (int k = 0; k < COUNT_OF(signs); k++)
        offer(token, signs[k]);
    return token->kind != TOKEN_END ||
           syntax_error(text, at, error, "this character has no meaning in a function");
}
