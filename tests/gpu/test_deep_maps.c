/* Any map by perturbation, with and without doubles, against direct iteration in MPFR. */
#include "gpu/fixture.h"
#include "support/deep.h"

/* Each view has a shader of its own. The first few use every part of it; --all asks for more. */
enum { FEW = 5 };
static bool all;

static void hard_views(void **state)
{
    const Fixture *fixture = *state;
    for (int k = 0; deep_map_views[k].name && (all || k < FEW); k++) {
        if (all || k % 2 == 0)
            deep_check_view(fixture->gpu, &deep_map_views[k], (PlanOptions){0});
        if (all || k % 2 == 1)
            deep_check_view(fixture->gpu, &deep_map_views[k],
                            (PlanOptions){.precision = PRECISION_FLOATS});
    }
}

int main(int count, char **words)
{
    all = count > 1 && strcmp(words[1], "--all") == 0;
    const struct CMUnitTest tests[] = {cmocka_unit_test(hard_views)};
    return cmocka_run_group_tests(tests, open_backends, close_backends);
}
