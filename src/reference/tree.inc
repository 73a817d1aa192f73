/*
 * A function's tree evaluated in the type Real. Arithmetic is rounded operation for operation;
 * all else comes from the C library, in double, and is rounded once. Included after pair.inc.
 */

static Complex NAME(widen)(Pair a)
{
    return (Complex){a.re, a.im};
}

/* An argument, with the part that makes the function grow held within the limit. */
static Pair NAME(held)(ExprOp op, Pair a)
{
    const Real limit = SINGLE ? EXP_LIMIT_F32 : EXP_LIMIT_F64;
    Real *part = op == EXPR_SIN || op == EXPR_COS || op == EXPR_TAN ? &a.im : &a.re;
    if (op == EXPR_EXP || (op >= EXPR_SIN && op <= EXPR_TANH))
        *part = *part > limit ? limit : *part < -limit ? -limit : *part;
    return a;
}

static Pair NAME(quotient)(Pair a, Pair b)
{
    const Real least = (Real)(SINGLE ? LEAST_DIVISOR_F32 : LEAST_DIVISOR_F64);
    return NAME(div)(a, (Pair){NAME(extent)(b) < least ? least : b.re, b.im});
}

static Pair NAME(function)(ExprOp op, Pair a)
{
    a = NAME(held)(op, a);
    if (op == EXPR_LOG && a.re == 0 && a.im == 0)
        return (Pair){(Real)LOG_OF_ZERO, 0};
    return NAME(from)(expr_apply(&(ExprNode){.op = op}, NAME(widen)(a), (Complex){0, 0}));
}

static Pair NAME(whole_power)(Pair a, int exponent)
{
    const Pair one = {1, 0};
    if (exponent < 0)
        return NAME(quotient)(one, NAME(whole_power)(a, -exponent));
    if (exponent <= 1)
        return exponent == 1 ? a : one;
    const Pair square = NAME(square)(NAME(whole_power)(a, exponent / 2));
    return exponent % 2 ? NAME(mul)(square, a) : square;
}

static Pair NAME(operate)(const Expr *function, const ExprNode *node, Pair a, Pair b)
{
    switch (node->op) {
    case EXPR_ADD:
        return NAME(add)(a, b);
    case EXPR_SUB:
        return NAME(sub)(a, b);
    case EXPR_MUL:
        return NAME(mul)(a, b);
    case EXPR_DIV: {
        const ExprNode *divisor = &function->nodes[node->right];
        return divisor->uses
                   ? NAME(quotient)(a, b)
                   : NAME(mul)(a, NAME(from)(complex_div((Complex){1, 0}, divisor->value)));
    }
    case EXPR_POW:
        return NAME(function)(EXPR_EXP, NAME(mul)(b, NAME(function)(EXPR_LOG, a)));
    case EXPR_WHEN:
        return b.re > 0 ? a : (Pair){0, 0};
    case EXPR_POWI:
        return NAME(whole_power)(a, node->exponent);
    default:
        return NAME(function)(node->op, a);
    }
}

/* Writes the value of every node, and returns the last. The variables get their next values. */
static Pair NAME(evaluate)(const Expr *function, Pair z, Pair c, Pair *variables, Pair *values)
{
    Pair value = z;
    for (int k = 0; k < function->count; k++) {
        const ExprNode *node = &function->nodes[k];
        if (!node->uses)
            value = NAME(from)(node->value);
        else if (node->op == EXPR_VARIABLE)
            value = variables[node->exponent];
        else if (node->left < 0)
            value = node->op == EXPR_Z ? z : c;
        else
            value = NAME(operate)(function, node, values[node->left],
                                  node->right < 0 ? (Pair){0, 0} : values[node->right]);
        values[k] = value;
    }
    for (int k = 0; k < function->variables; k++)
        variables[k] = values[function->next[k]];
    return value;
}

/*
 * How the function changes with z, c and the variables, at the point that `values` are of. `rates`
 * has those of the variables, and gets those of their next values.
 */
static Pair NAME(change)(const Expr *function, const Pair *values, Pair dz, Pair dc, Pair *rates)
{
    Dual duals[EXPR_MAX_NODES], dual = {{0, 0}, {0, 0}};
    const Dual none = dual;
    for (int k = 0; k < function->count; k++) {
        const ExprNode *node = &function->nodes[k];
        dual = (Dual){.value = NAME(widen)(values[k])};
        if (node->op == EXPR_VARIABLE) {
            dual.slope = NAME(widen)(rates[node->exponent]);
        } else if (node->left < 0) {
            if (node->uses)
                dual.slope = NAME(widen)(node->op == EXPR_Z ? dz : dc);
        } else if (node->uses) {
            const Dual a = {NAME(widen)(NAME(held)(node->op, values[node->left])),
                            duals[node->left].slope};
            dual.slope =
                expr_chain(node, dual.value, a, node->right < 0 ? none : duals[node->right]);
        }
        duals[k] = dual;
    }
    for (int k = 0; k < function->variables; k++)
        rates[k] = NAME(from)(duals[function->next[k]].slope);
    return NAME(from)(dual.slope);
}
