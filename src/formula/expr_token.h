/* The words of an expression, for its parser. */
#pragma once

#include "formula/expr.h"

typedef enum TokenKind {
    TOKEN_END,
    TOKEN_NUMBER,
    TOKEN_NAME, /* a variable or a named constant */
    TOKEN_FUNCTION,
    TOKEN_OPERATOR,
    TOKEN_SUPERSCRIPT,
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_BAR,
} TokenKind;

typedef struct Token {
    TokenKind kind;
    ExprOp op;
    int exponent; /* of a superscript */
    const char *start, *end;
} Token;

/* Reads the token that follows `at` in `text`. */
bool token_read(const char *text, const char *at, Token *token, Error *error);

/* Refuses `text`, with the column of `at` and a line that points to it. Returns false. */
bool syntax_error(const char *text, const char *at, Error *error, const char *format, ...)
    PRINTF_LIKE(4, 5);
