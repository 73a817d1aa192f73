#include "render/overrun.h"

bool overrun_look(Backend *backend, const Plan *plan, Region tile, const Surface *surface,
                  Error *error)
{
    if (backend->overran || !overrun_is_possible(plan))
        return true;
    Field field;
    const bool ok = field_init(&field, tile.width, tile.height, plan->detail, error) &&
                    backend->ops->read(backend, surface, &field, error);
    for (int at = 0; ok && at < tile.width * tile.height; at++)
        backend->overran |= field.count[at] == COUNT_UNDECIDED;
    field_free(&field);
    return ok;
}
