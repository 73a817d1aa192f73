/*
 * The parser, by recursive descent:
 *
 *     sum     = product {("+" | "-") product}
 *     product = signed {("*" | "/") signed | power}
 *     signed  = ("+" | "-") signed | power
 *     power   = atom {superscript} ["^" signed]
 *     atom    = number | name | [function] "(" sum ")" | "|" sum "|"
 *
 * Each rule leaves its result as the last node.
 */
#include "formula/expr.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formula/expr_token.h"

typedef struct Parser {
    const char *text;
    Token token; /* the next one */
    Expr *expr;
    int nesting;
    bool in_bars; /* a bar after an operand closes, and does not begin a factor */
    Error *error;
} Parser;

static bool parse_sum(Parser *parser);
static bool parse_signed(Parser *parser);

static bool advance(Parser *parser)
{
    return token_read(parser->text, parser->token.end, &parser->token, parser->error);
}

static bool refuse(const Parser *parser, const char *at, const char *reason)
{
    return syntax_error(parser->text, at, parser->error, "%s", reason);
}

static bool next_is(const Parser *parser, ExprOp op)
{
    return parser->token.kind == TOKEN_OPERATOR && parser->token.op == op;
}

static int last(const Parser *parser)
{
    return parser->expr->count - 1;
}

static bool is_whole(Complex value)
{
    return value.im == 0 && fabs(value.re) < 1e9 && value.re == floor(value.re);
}

/* Appends a node, and computes it if it is constant. `at` is where the user wrote it. */
static bool add_node(Parser *parser, const char *at, ExprNode node)
{
    Expr *expr = parser->expr;
    if (expr->count == EXPR_MAX_NODES) {
        free(node.digits);
        return syntax_error(parser->text, at, parser->error,
                            "the function is too long: at most %d numbers, names and operations",
                            EXPR_MAX_NODES);
    }
    const ExprNode none = {.whole = true};
    const ExprNode *left = node.left < 0 ? &none : &expr->nodes[node.left];
    const ExprNode *right = node.right < 0 ? &none : &expr->nodes[node.right];
    node.uses = node.op == EXPR_Z ? USES_Z : node.op == EXPR_C ? USES_C : left->uses | right->uses;
    if (!node.uses && node.op != EXPR_NUMBER) {
        node.value = expr_apply(&node, left->value, right->value);
        node.whole = node.op >= EXPR_ADD && node.op <= EXPR_NEG && node.op != EXPR_POW &&
                     node.exponent >= 0 && left->whole && right->whole && is_whole(node.value);
    }
    expr->nodes[expr->count++] = node;
    if (node.op == EXPR_DIV && !right->uses && complex_abs(right->value) == 0)
        return refuse(parser, at, "division by zero");
    if (!isfinite(node.value.re) || !isfinite(node.value.im))
        return refuse(parser, at, "this constant is infinite, or beyond 1e308");
    return true;
}

static bool add_operation(Parser *parser, const char *at, ExprOp op, int left, int right)
{
    return add_node(parser, at, (ExprNode){.op = op, .left = left, .right = right});
}

static bool add_whole_power(Parser *parser, const char *at, int base, int exponent)
{
    return add_node(parser, at,
                    (ExprNode){.op = EXPR_POWI, .left = base, .right = -1, .exponent = exponent});
}

static bool add_number(Parser *parser, Token token)
{
    ExprNode node = {.op = EXPR_NUMBER, .left = -1, .right = -1};
    char *out = node.digits = allocate((size_t)(token.end - token.start) + 1, 1);
    for (const char *at = token.start; at < token.end; at++)
        if ((unsigned char)*at < 0x80)
            *out++ = *at;
        else if ((unsigned char)*at >= 0xC0)
            *out++ = '-'; /* the first byte of a Unicode minus */

    mpfr_t value;
    mpfr_init2(value, DBL_MANT_DIG);
    const bool exact = mpfr_strtofr(value, node.digits, NULL, 10, MPFR_RNDN) == 0;
    node.value.re = mpfr_get_d(value, MPFR_RNDN);
    node.whole = exact && mpfr_integer_p(value) && is_whole(node.value);
    mpfr_clear(value);
    return add_node(parser, token.start, node);
}

static void drop_nodes(Expr *expr, int count)
{
    while (expr->count > count)
        free(expr->nodes[--expr->count].digits);
}

/* A sum between brackets or bars. */
static bool parse_group(Parser *parser)
{
    const Token open = parser->token;
    const char close = strchr("()[]{}||", *open.start)[1];
    const bool outer = parser->in_bars;
    parser->in_bars = open.kind == TOKEN_BAR;
    if (!advance(parser) || !parse_sum(parser))
        return false;
    parser->in_bars = outer;
    if (parser->token.kind == TOKEN_END)
        return syntax_error(parser->text, open.start, parser->error, "this %c is never closed",
                            *open.start);
    if (*parser->token.start != close)
        return syntax_error(parser->text, parser->token.start, parser->error, "expected %c", close);
    return advance(parser);
}

static bool parse_atom(Parser *parser)
{
    const Token token = parser->token;
    switch (token.kind) {
    case TOKEN_NUMBER:
        return add_number(parser, token) && advance(parser);
    case TOKEN_NAME:
        return add_operation(parser, token.start, token.op, -1, -1) && advance(parser);
    case TOKEN_OPEN:
        return parse_group(parser);
    case TOKEN_FUNCTION:
        if (!advance(parser))
            return false;
        if (parser->token.kind != TOKEN_OPEN) {
            const int length = (int)(token.end - token.start);
            return syntax_error(parser->text, parser->token.start, parser->error,
                                "%.*s needs brackets, as in %.*s(z)", length, token.start, length,
                                token.start);
        }
        /* fall through */
    case TOKEN_BAR:
        return parse_group(parser) &&
               add_operation(parser, token.start, token.op, last(parser), -1);
    default:
        return refuse(parser, token.start, "expected a number, a name or (");
    }
}

static bool parse_power(Parser *parser)
{
    if (!parse_atom(parser))
        return false;
    while (parser->token.kind == TOKEN_SUPERSCRIPT) {
        const Token token = parser->token;
        if (abs(token.exponent) > EXPR_MAX_EXPONENT)
            return refuse(parser, token.start, "write an exponent this large with ^");
        if (!add_whole_power(parser, token.start, last(parser), token.exponent) || !advance(parser))
            return false;
    }
    if (!next_is(parser, EXPR_POW))
        return true;

    const char *at = parser->token.start;
    const int base = last(parser);
    if (!advance(parser) || !parse_signed(parser))
        return false;
    const ExprNode exponent = parser->expr->nodes[last(parser)];
    if (!exponent.whole || fabs(exponent.value.re) > EXPR_MAX_EXPONENT)
        return add_operation(parser, at, EXPR_POW, base, last(parser));
    drop_nodes(parser->expr, base + 1);
    return add_whole_power(parser, at, base, (int)exponent.value.re);
}

/* Every cycle of the grammar passes through here, so this bounds the recursion. */
static bool parse_signed(Parser *parser)
{
    const char *at = parser->token.start;
    if (parser->nesting > EXPR_MAX_NESTING)
        return syntax_error(parser->text, at, parser->error,
                            "the function is nested too deeply: at most %d levels",
                            EXPR_MAX_NESTING);
    parser->nesting++;
    const bool minus = next_is(parser, EXPR_SUB);
    const bool ok = minus || next_is(parser, EXPR_ADD) ? advance(parser) && parse_signed(parser)
                                                       : parse_power(parser);
    parser->nesting--;
    return ok && (!minus || add_operation(parser, at, EXPR_NEG, last(parser), -1));
}

static bool parse_product(Parser *parser)
{
    if (!parse_signed(parser))
        return false;
    for (;;) {
        const Token token = parser->token;
        const int left = last(parser);
        const bool written = next_is(parser, EXPR_MUL) || next_is(parser, EXPR_DIV);
        const bool implied = token.kind == TOKEN_NAME || token.kind == TOKEN_FUNCTION ||
                             token.kind == TOKEN_OPEN ||
                             (token.kind == TOKEN_BAR && !parser->in_bars);
        /* z2 is more often a power that lost its ^ than a product. */
        if (token.kind == TOKEN_NUMBER)
            return refuse(parser, token.start, "expected an operator, such as * or ^");
        if (!written && !implied)
            return true;
        if ((written && !advance(parser)) || !parse_signed(parser) ||
            !add_operation(parser, token.start, written ? token.op : EXPR_MUL, left, last(parser)))
            return false;
    }
}

static bool parse_sum(Parser *parser)
{
    if (!parse_product(parser))
        return false;
    while (next_is(parser, EXPR_ADD) || next_is(parser, EXPR_SUB)) {
        const Token token = parser->token;
        const int left = last(parser);
        if (!advance(parser) || !parse_product(parser) ||
            !add_operation(parser, token.start, token.op, left, last(parser)))
            return false;
    }
    return true;
}

static bool parse_all(Parser *parser)
{
    if (strnlen(parser->text, EXPR_MAX_LENGTH + 1) > EXPR_MAX_LENGTH)
        return fail_input(parser->error, "the function is too long: at most %d bytes",
                          EXPR_MAX_LENGTH);
    if (!advance(parser) || !parse_sum(parser))
        return false;
    return parser->token.kind == TOKEN_END ||
           refuse(parser, parser->token.start, "this closes nothing");
}

Expr *expr_parse(const char *text, Error *error)
{
    Expr *expr = allocate(1, sizeof *expr);
    expr->nodes = reallocate(NULL, EXPR_MAX_NODES, sizeof *expr->nodes);
    Parser parser = {.text = text, .token.end = text, .expr = expr, .error = error};
    if (!parse_all(&parser)) {
        expr_free(expr);
        return NULL;
    }
    expr->nodes = reallocate(expr->nodes, (size_t)expr->count, sizeof *expr->nodes);
    return expr;
}

void expr_free(Expr *expr)
{
    if (!expr)
        return;
    drop_nodes(expr, 0);
    free(expr->nodes);
    free(expr);
}

bool expr_is_holomorphic(const Expr *expr, int variables)
{
    for (int k = 0; k < expr->count; k++)
        if (expr->nodes[k].op >= EXPR_CONJ && (expr->nodes[k].uses & variables))
            return false;
    return true;
}
