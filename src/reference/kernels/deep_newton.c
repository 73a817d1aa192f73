/* Newton's method on a polynomial directly in MPFR: no reference orbit and no shortcut. */
#include "formula/polynomial.h"
#include "plan/smooth.h"
#include "reference/kernel.h"
#include "scene/view.h"

/* A multiple pole or critical point costs a view's bits once over for each order, up to this. */
enum { HIGHEST_ORDER = 8 };

typedef struct Numbers {
    Polynomial f;
    mpc_t z, omega, value, slope;
    mpfr_t distance;
} Numbers;

static void numbers_init(Numbers *numbers, const Plan *plan, double x, double y)
{
    const Scene *scene = &plan->scene;
    const long bits =
        view_bits(scene) * (plan->degree < HIGHEST_ORDER ? plan->degree : HIGHEST_ORDER);
    polynomial_init(&numbers->f, plan->function, &scene->c, bits);
    mpc_init2(numbers->z, bits);
    mpc_init2(numbers->omega, bits);
    mpc_init2(numbers->value, bits);
    mpc_init2(numbers->slope, bits);
    mpfr_init2(numbers->distance, bits);
    view_point(numbers->z, scene, x, y);
    decimal_complex_to_mpc(numbers->omega, &scene->omega);
}

static void numbers_free(Numbers *numbers)
{
    polynomial_free(&numbers->f);
    mpc_clear(numbers->z);
    mpc_clear(numbers->omega);
    mpc_clear(numbers->value);
    mpc_clear(numbers->slope);
    mpfr_clear(numbers->distance);
}

/* The squared distance to the nearest root, and of equals the first. */
static double nearest_root(const Numbers *numbers, const Plan *plan, int *root)
{
    const Complex z = complex_from_mpc(numbers->z);
    double least = INFINITY;
    *root = 0;
    for (int k = 0; k < plan->anchor_count; k++) {
        const double distance = complex_norm(complex_sub(z, plan->anchors[k]));
        if (distance < least) {
            least = distance;
            *root = k;
        }
    }
    return least;
}

static bool has_arrived(Numbers *numbers, const Plan *plan, Complex root)
{
    mpc_set_d_d(numbers->value, root.re, root.im, MPC_RNDNN);
    mpc_sub(numbers->value, numbers->z, numbers->value, MPC_RNDNN);
    mpc_abs(numbers->distance, numbers->value, MPFR_RNDN);
    return mpfr_cmp_d(numbers->distance, plan->scene.tolerance) <= 0;
}

/* False at a pole, and where the orbit has left MPFR's range. */
static bool step(Numbers *numbers)
{
    mpc_set(numbers->value, numbers->f.coefficients[numbers->f.degree], MPC_RNDNN);
    mpc_set_ui(numbers->slope, 0, MPC_RNDNN);
    for (int k = numbers->f.degree - 1; k >= 0; k--) {
        mpc_mul(numbers->slope, numbers->slope, numbers->z, MPC_RNDNN);
        mpc_add(numbers->slope, numbers->slope, numbers->value, MPC_RNDNN);
        mpc_mul(numbers->value, numbers->value, numbers->z, MPC_RNDNN);
        mpc_add(numbers->value, numbers->value, numbers->f.coefficients[k], MPC_RNDNN);
    }
    /* By the conjugate: mpc_div is very slow where one part is far smaller than the other. */
    mpc_mul(numbers->slope, numbers->slope, numbers->omega, MPC_RNDNN);
    mpc_norm(numbers->distance, numbers->slope, MPFR_RNDN);
    mpc_conj(numbers->slope, numbers->slope, MPC_RNDNN);
    mpc_mul(numbers->value, numbers->value, numbers->slope, MPC_RNDNN);
    mpc_div_fr(numbers->value, numbers->value, numbers->distance, MPC_RNDNN);
    mpc_sub(numbers->z, numbers->z, numbers->value, MPC_RNDNN);
    return mpfr_number_p(mpc_realref(numbers->z)) && mpfr_number_p(mpc_imagref(numbers->z));
}

static Sample sample(const Plan *plan, const Region *region, int i, int j, const Control *control,
                     uint64_t *iterations)
{
    Numbers numbers;
    numbers_init(&numbers, plan, region->x + i * region->step + 0.5 + region->dx,
                 region->y + j * region->step + 0.5 + region->dy);
    const double nearby = 4 * plan->scene.tolerance * plan->scene.tolerance;
    Sample result = {.count = COUNT_UNDECIDED};
    double before = 1;
    for (int32_t n = 0;; n++, ++*iterations) {
        int root;
        const double distance = nearest_root(&numbers, plan, &root);
        if (distance < nearby && has_arrived(&numbers, plan, plan->anchors[root])) {
            result = (Sample){n, arrival_fraction(plan, log2_double(before), log2_double(distance)),
                              (float)root, 0};
            break;
        }
        if (n == plan->iterations || control_cancelled(control) || !step(&numbers))
            break;
        before = distance;
    }
    numbers_free(&numbers);
    return result;
}

const ReferenceKernel reference_kernel_deep_newton = {.kernel = KERNEL_DEEP_NEWTON,
                                                      .sample = sample};
