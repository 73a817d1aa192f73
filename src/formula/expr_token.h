/* The words of an expression, for its parser. */
#pragma once

#include "formula/expr.h"

typedef enum TokenKind {
    TOKEN_END,
    TOKEN_NUMBER,
    TOKEN_CONSTANT,    /* `which` is an ExprOp */
    TOKEN_OPERATOR,    /* likewise */
    TOKEN_NAME,        /* `which` is its number, as below */
    TOKEN_FUNCTION,    /* `which` is its place in expr_functions */
    TOKEN_RELATION,    /* `which` has a bit for each case in which it holds */
    TOKEN_SUPERSCRIPT, /* `which` is the exponent */
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_BAR,
    TOKEN_COMMA,
    TOKEN_QUESTION,
    TOKEN_COLON,
    TOKEN_ASSIGN,
    TOKEN_SEMICOLON,
    TOKEN_AND,
    TOKEN_OR,
    TOKEN_NOT,
    TOKEN_IF,
    TOKEN_ELSEIF,
    TOKEN_ELSE,
    TOKEN_ENDIF,
    TOKEN_THEN,
    TOKEN_UNTIL,
    TOKEN_INIT,
    TOKEN_PARAM,
    TOKEN_PLANE,
} TokenKind;

enum { IS_LESS = 1, IS_EQUAL = 2, IS_MORE = 4 };

/* The numbers of names. The phase has no spelling. */
enum {
    NAME_Z,
    NAME_C,
    NAME_PREV,
    NAME_PHASE,
    NAME_FIRST_OWN,
    NAME_COUNT = NAME_FIRST_OWN + EXPR_MAX_NAMES,
};

typedef struct Token {
    TokenKind kind;
    int which;
    const char *start, *end;
} Token;

/* The names that a function brings: its variables and parameters, in lower case. */
typedef struct Lexicon {
    char names[EXPR_MAX_NAMES][EXPR_MAX_NAME + 1];
    int count;
    bool open; /* an unknown word is added, and not refused */
} Lexicon;

/* The number of a name, which is added if it is new; or -1, with the reason. */
int lexicon_add(Lexicon *lexicon, const char *word, size_t length, const char **objection);

/* Adds and marks each word that stands before a =, since it may be read earlier in the text. */
bool lexicon_gather(Lexicon *lexicon, const char *text, bool assigned[NAME_COUNT], Error *error);

/* Reads the token that follows `at` in `text`. */
bool token_read(const char *text, const char *at, Lexicon *lexicon, Token *token, Error *error);

/* Refuses `text`, with the column of `at` and a line that points to it. Returns false. */
bool syntax_error(const char *text, const char *at, Error *error, const char *format, ...)
    PRINTF_LIKE(4, 5);
