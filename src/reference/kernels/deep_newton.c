/* Newton's method on a polynomial directly in MPFR: no reference orbit and no shortcut. */
#include <float.h>

#include "plan/newton.h"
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

/* Near a root, the terms of f cancel down to a product of distances as short as the tolerance. */
static long bits_for(const Plan *plan)
{
    double largest = 0;
    for (int k = 0; k < plan->anchor_count; k++)
        largest = fmax(largest, complex_abs(plan->anchors[k]));
    const long view = view_bits(&plan->scene);
    const double cancelled = plan->degree * log2(2 + 2 * largest / plan->scene.tolerance);
    return (long)fmax((double)view * fmin(plan->degree, HIGHEST_ORDER), (double)view + cancelled);
}

static void numbers_init(Numbers *numbers, const Plan *plan, double x, double y)
{
    const Scene *scene = &plan->scene;
    const long bits = bits_for(plan);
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

/* `distance` is squared, and good to a double's last places. */
static bool has_arrived(const Numbers *numbers, const Plan *plan, int root, double distance)
{
    const double tolerance = plan->scene.tolerance;
    if (fabs(distance / (tolerance * tolerance) - 1) > 0x1p-32)
        return distance < tolerance * tolerance;
    return roots_beyond(&plan->factors->roots, root, &numbers->f, numbers->z, tolerance).re <= 0;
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
    Sample result = {.count = COUNT_UNDECIDED};
    double before = pow(newton_start_distance(plan), 2);
    for (int32_t n = 0;; n++, ++*iterations) {
        Scaled offset;
        const int root = roots_nearest(&plan->factors->roots, numbers.z, &offset);
        const double distance = fmin(scaled_to_complex(scaled_norm(offset)).re, DBL_MAX);
        if (has_arrived(&numbers, plan, root, distance)) {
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
