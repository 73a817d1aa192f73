/*
 * What the parsers of expressions and of statements share. No statement survives parsing: a name
 * stands for the node last assigned to it, and after a condition for a node that chooses.
 */
#pragma once

#include "formula/expr_token.h"

/* In place of a node: after an error, or for a name that has not been assigned. */
enum { NO_NODE = -1 };

/* The node that each name stands for. */
typedef struct Scope {
    int values[NAME_COUNT];
} Scope;

/* A text that is being read. */
typedef struct Source {
    const char *text;
    Token token; /* the next one */
    Lexicon *lexicon;
    Scope *scope;
    bool in_bars; /* a bar after an operand closes, and does not begin a factor */
} Source;

typedef enum Section {
    SECTION_START, /* --start, which knows only c and the parameters */
    SECTION_PLANE, /* which knows only the sample and the parameters */
    SECTION_INIT,
    SECTION_STEP,
} Section;

typedef struct Parser {
    Source source;
    const char *text, *call; /* within a definition: what the user wrote, and where it is called */
    const ExprContext *context;
    Expr *heap;
    bool truth[EXPR_MAX_NODES]; /* the node is 0 or 1 */
    Section section;
    int nesting;

    bool assigned[NAME_COUNT];                  /* somewhere in the function */
    const DecimalComplex *settings[NAME_COUNT]; /* or NULL */
    int parameters[NAME_COUNT];                 /* the node of a name that has proved to be one */
    int leaves[NAME_COUNT]; /* the node of a name's value when the step begins */
    int steady[NAME_COUNT]; /* the node of a value that is the same at every step */
    Error *error;
} Parser;

/* Those that return a node return NO_NODE on an error, and also when they are given it. */

bool parser_advance(Parser *parser);

/* Moves past the next token, which must be of this kind. */
bool parser_expect(Parser *parser, TokenKind kind, const char *expected);

/* Always false. */
bool parser_refuse(const Parser *parser, const char *at, const char *reason);

/* Counts a level of nesting, which the caller takes off again. False if it is too deep. */
bool parser_descend(Parser *parser);

int parse_expression(Parser *parser);

/* The value of a name, which is at `at`. */
int parser_read(Parser *parser, const char *at, int name);

/* Makes a name a parameter, whose value is its setting, or else the constant `usual`. */
int parser_define(Parser *parser, const char *at, int name, int usual);

int parser_add(Parser *parser, const char *at, ExprNode node);
int parser_number(Parser *parser, const char *at, int number);
int parser_unary(Parser *parser, const char *at, ExprOp op, int left);
int parser_binary(Parser *parser, const char *at, ExprOp op, int left, int right);

/* These give 1 or 0, and take any number but 0 for true. */
int parser_truth(Parser *parser, const char *at, int node);
int parser_not(Parser *parser, const char *at, int node);
int parser_and(Parser *parser, const char *at, int left, int right);
int parser_or(Parser *parser, const char *at, int left, int right);
int parser_compare(Parser *parser, const char *at, int relation, int left, int right);

/* `yes` where the condition is not 0, and else `no`. */
int parser_choose(Parser *parser, const char *at, int condition, int yes, int no);
