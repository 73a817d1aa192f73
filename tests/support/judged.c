#include "support/judged.h"

#include <stdlib.h>

#include "base/memory.h"
#include "render/audit.h"

int backends_setup(void **state)
{
    Backends *backends = allocate(1, sizeof *backends);
    *backends = (Backends){test_backend((BackendOptions){.kind = BACKEND_CPU}),
                           test_backend((BackendOptions){.kind = BACKEND_GPU}),
                           test_backend((BackendOptions){.kind = BACKEND_REFERENCE})};
    *state = backends;
    return 0;
}

int backends_teardown(void **state)
{
    Backends *backends = *state;
    backend_close(backends->cpu);
    backend_close(backends->gpu);
    backend_close(backends->reference);
    free(backends);
    return 0;
}

Judged judged_new(Backend *backend, const char *const *settings, Precision precision)
{
    Error error;
    const PlanOptions options = plan_options_for(backend, (PlanOptions){.precision = precision});
    Judged judged = {.scene = test_scene(settings)};
    const Plan *plan = judged.plan = plan_new(&judged.scene, &options, NULL, &error);
    assert_ok(plan, &error);
    assert_ok(field_init(&judged.field, plan->grid.width, plan->grid.height, plan->detail, &error),
              &error);
    assert_ok(render_field(backend, plan, plan_region(plan), &judged.field, NULL, &error), &error);
    return judged;
}

void judged_free(Judged *judged)
{
    field_free(&judged->field);
    plan_free(judged->plan);
    scene_free(&judged->scene);
}

void assert_exact(const Judged *judged, int pixels)
{
    const Field *field = &judged->field;
    Audit audit = {judged->plan,   &judged->scene, &field, 1, audit_sample(judged->plan, pixels),
                   .count = pixels};
    audit_run(&audit, NULL, NULL);
    const Score score = audit_score(&audit, field);
    for (const Witness *one = audit.witnesses; one < audit.witnesses + pixels; one++)
        if (one->disputed && one->stable)
            print_message("pixel %d,%d should be %d, is %d\n", one->x, one->y, one->exact.count,
                          field_get(field, one->x, one->y).count);
    free(audit.witnesses);
    if (score.wrong > 0 || score.set_aside > pixels / 4)
        fail_msg("%s in %s: %d wrong and %d set aside, of %d", scene_function(&judged->scene),
                 precision_names[judged->plan->precision], (int)score.wrong, (int)score.set_aside,
                 pixels);
}

void assert_exact_everywhere(const Backends *backends, const char *const *settings, int pixels)
{
    Backend *const each[] = {backends->cpu, backends->gpu, backends->reference, backends->gpu};
    for (int k = 0; k < COUNT_OF(each); k++) {
        Judged judged = judged_new(each[k], settings, k == 3 ? PRECISION_FLOATS : PRECISION_AUTO);
        assert_exact(&judged, pixels);
        judged_free(&judged);
    }
}

Sample middle_sample(Backend *backend, const char *const *settings)
{
    Judged judged = judged_new(backend, settings, PRECISION_AUTO);
    const Sample sample = field_get(&judged.field, judged.field.width / 2, judged.field.height / 2);
    judged_free(&judged);
    return sample;
}
