/* The gpu and reference back ends, open for all the tests of a program. */
#pragma once

#include <string.h>

#include "base/memory.h"
#include "gpu/arithmetic.h"
#include "gpu/device.h"
#include "support/scenes.h"

typedef struct Fixture {
    Backend *gpu, *reference;
} Fixture;

static inline int open_backends(void **state)
{
    static Fixture fixture;
    fixture.gpu = test_backend((BackendOptions){.kind = BACKEND_GPU});
    fixture.reference = test_backend((BackendOptions){.kind = BACKEND_REFERENCE});
    *state = &fixture;
    return 0;
}

static inline int close_backends(void **state)
{
    const Fixture *fixture = *state;
    backend_close(fixture->gpu);
    backend_close(fixture->reference);
    return 0;
}

/* Counts, fractions and details: exactly, but for what coarse quotients do to the last two. */
static inline void assert_same_samples(const Field *got, const Field *want)
{
    const double slack = arithmetic_coarseness() == COARSE_OFF ? 0 : 0x1p-20;
    assert_int_equal(count_differences(got, want), 0);
    for (int y = 0; y < want->height; y++) {
        for (int x = 0; x < want->width; x++) {
            const Sample is = field_get(got, x, y), should = field_get(want, x, y);
            /* A device may flush denormals. */
            const double apart = slack * hypotf(should.a, should.b) + 1e-30;
            assert_near(is.fraction, should.fraction, slack);
            assert_near(is.a, should.a, apart);
            assert_near(is.b, should.b, apart);
        }
    }
}
