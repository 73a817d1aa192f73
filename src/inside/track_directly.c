/* Trails in doubles. */
#include "inside/trail.h"

static void place(Tracker *tracker, double x, double y)
{
    const Plan *plan = tracker->plan;
    const Grid *grid = &plan->grid;
    const Complex offset = complex_add(complex_scale(grid->right, x - grid->width / 2.0),
                                       complex_scale(grid->down, y - grid->height / 2.0));
    const Complex point = complex_add(grid->center, complex_add(grid->rest, offset));
    tracker->c = plan->julia ? plan->c : point;
    /* z^d + c has no cycle but that of 0. */
    tracker->start =
        plan->degree > 0
            ? (Complex){0, 0}
            : expr_begin(plan->function, plan->julia ? point : plan->start, tracker->c).z;
}

/* A point, and the images of 1 and I under the derivative. */
typedef struct Jet {
    Complex z, x, y;
} Jet;

static inline Jet power_step(Jet jet, Complex c, int degree)
{
    Complex power = jet.z;
    for (int k = 2; k < degree; k++)
        power = complex_mul(power, jet.z);
    const Complex x = complex_mul(complex_scale(power, degree), jet.x);
    return (Jet){complex_add(complex_mul(power, jet.z), c), x, {-x.im, x.re}};
}

static Jet general_step(const Expr *function, Jet jet, Complex c, int turn)
{
    Dual along_x[EXPR_MAX_NODES];
    Complex along_y[EXPR_MAX_NODES];
    const int last = function->phase < 0 ? function->count - 1 : function->turns[turn];
    for (int k = 0; k <= last; k++) {
        const ExprNode *node = &function->nodes[k];
        along_y[k] = node->op == EXPR_Z ? jet.y : (Complex){0, 0};
        if (!node->uses || node->left < 0) {
            along_x[k] = node->op == EXPR_Z ? (Dual){jet.z, jet.x}
                                            : (Dual){node->op == EXPR_C ? c : node->value, {0, 0}};
            continue;
        }
        const int second = node->right < 0 ? node->left : node->right;
        const Dual a = along_x[node->left], b = along_x[second];
        const Complex value = expr_apply(node, a.value, b.value);
        along_x[k] = (Dual){value, expr_chain(node, value, a, b)};
        along_y[k] = expr_chain(node, value, (Dual){a.value, along_y[node->left]},
                                (Dual){b.value, along_y[second]});
    }
    return (Jet){along_x[last].value, along_x[last].slope, along_y[last]};
}

static bool follow(const Tracker *tracker, Trail *trail, Goal goal)
{
    const Plan *plan = tracker->plan;
    const double nearer = scaled_to_complex(goal.nearer).re,
                 most = power_of_two(tracker->most_gain);
    Jet jet = {complex_add(tracker->start, scaled_to_complex(trail->z)),
               scaled_to_complex(trail->gain.x), scaled_to_complex(trail->gain.y)};
    for (int32_t n = trail->n; n < goal.end;) {
        jet = plan->degree > 0 ? power_step(jet, tracker->c, plan->degree)
                               : general_step(plan->function, jet, tracker->c, n % tracker->turns);
        trail->n = ++n;
        if (!(complex_norm(jet.z) <= plan->escape && complex_extent(jet.x) < most &&
              complex_extent(jet.y) < most) ||
            (n % 4096 == 0 && control_cancelled(tracker->control)))
            return false;
        if (complex_norm(complex_sub(jet.z, tracker->start)) < nearer * nearer &&
            n % tracker->turns == 0)
            break;
    }
    trail->z = scaled_make(complex_sub(jet.z, tracker->start), 0);
    trail->gain = (Linear){scaled_make(jet.x, 0), scaled_make(jet.y, 0)};
    return true;
}

const TrackerOps track_directly = {place, follow};
