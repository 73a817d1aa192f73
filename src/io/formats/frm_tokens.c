#include "io/formats/frm_tokens.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "number/number.h"
#include "number/spelling.h"

enum { LOOKAHEAD = 8 };

static bool is_name_part(char c)
{
    return (lower_case(c) >= 'a' && lower_case(c) <= 'z') || c == '_' || is_digit(c);
}

/* Each returns the length of what it has read, or 0 on an error. */
static size_t read_number(const char *at, FrmToken *token, Error *error)
{
    const size_t length = numeral_length(at);
    char *text = memcpy(allocate(length + 1, 1), at, length);
    token->kind = FRM_NUMBER;
    const bool ok = parse_real(text, 0, INFINITY, &token->number, error);
    free(text);
    return ok ? length : 0;
}

static size_t read_name(const char *at, FrmToken *token, Error *error)
{
    size_t length = 0;
    for (; is_name_part(at[length]) && length < FRM_MAX_NAME; length++)
        token->text[length] = lower_case(at[length]);
    token->kind = FRM_NAME;
    if (!is_name_part(at[length]))
        return length;
    error_set(error, ERROR_INPUT, "the name '%s...' is longer than %d", token->text, FRM_MAX_NAME);
    return 0;
}

static size_t read_sign(const char *at, FrmToken *token, Error *error)
{
    const bool two = (strchr("<>=!", *at) && at[1] == '=') || (strchr("&|", *at) && at[1] == *at);
    if (!two && !strchr("+-*/^()|,:=<>\n", *at)) {
        error_set(error, ERROR_INPUT, "a character has no meaning, at '%s'", excerpt(at).text);
        return 0;
    }
    token->kind = FRM_SIGN;
    memcpy(token->text, *at == '\n' ? "," : at, 1 + two);
    return 1 + two;
}

FrmToken *frm_tokens(const char *text, Error *error)
{
    if (strlen(text) > FRM_MAX_LENGTH) {
        error_set(error, ERROR_INPUT, "it has more than %d characters, which is the limit",
                  FRM_MAX_LENGTH);
        return NULL;
    }
    FrmToken *tokens = allocate(strlen(text) + LOOKAHEAD, sizeof *tokens), *next = tokens;
    for (const char *at = text + strspn(text, " "); *at; at += strspn(at, " ")) {
        const size_t length = (is_digit(*at) || *at == '.' ? read_number
                               : is_name_part(*at)         ? read_name
                                                           : read_sign)(at, next++, error);
        if (length == 0) {
            free(tokens);
            return NULL;
        }
        at += length;
    }
    return tokens;
}
