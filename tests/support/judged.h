/* Small pictures' fields on the back ends, and their comparison with exact arithmetic. */
#pragma once

#include "support/scenes.h"

typedef struct Backends {
    Backend *cpu, *gpu, *reference;
} Backends;

/* A cmocka group's setup and teardown, whose state is a Backends. */
int backends_setup(void **state);
int backends_teardown(void **state);

/* The field that a picture is colored from. To be freed with judged_free. */
typedef struct Judged {
    Scene scene;
    Plan *plan;
    Field field;
} Judged;

Judged judged_new(Backend *backend, const char *const *settings, Precision precision);
void judged_free(Judged *judged);

/* Fails unless this many pixels, where they are stable, are as in MPFR. */
void assert_exact(const Judged *judged, int pixels);

/* The same for the scene on the cpu, the gpu with and without doubles, and the reference. */
void assert_exact_everywhere(const Backends *backends, const char *const *settings, int pixels);

/* The sample at the middle of a picture whose sides are odd. */
Sample middle_sample(Backend *backend, const char *const *settings);
