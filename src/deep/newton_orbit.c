#include "deep/newton_orbit.h"

#include <stdlib.h>

#include "base/memory.h"

static int32_t checkpoints_of(int32_t count)
{
    return (count + NEWTON_CHECKPOINT - 1) / NEWTON_CHECKPOINT;
}

NewtonOrbit *newton_orbit_new(const DecimalComplex *start, long bits)
{
    NewtonOrbit *orbit = allocate(1, sizeof *orbit);
    orbit->owners = 1;
    orbit->bits = bits;
    decimal_complex_copy(&orbit->start, start);
    mpc_init2(orbit->next, bits);
    decimal_complex_to_mpc(orbit->next, start);
    return orbit;
}

NewtonOrbit *newton_orbit_share(NewtonOrbit *orbit)
{
    orbit->owners++;
    return orbit;
}

void newton_orbit_release(NewtonOrbit *orbit)
{
    if (!orbit || --orbit->owners > 0)
        return;
    for (int32_t k = 0; k < checkpoints_of(orbit->count); k++)
        mpc_clear(orbit->checkpoints[k]);
    free(orbit->checkpoints);
    free(orbit->steps);
    mpc_clear(orbit->next);
    decimal_complex_free(&orbit->start);
    free(orbit);
}

static bool make_room(NewtonOrbit *orbit, int32_t count)
{
    if (orbit->steps && count <= orbit->capacity)
        return true;
    const int32_t capacity = count + count / 2 + NEWTON_CHECKPOINT;
    NewtonStep *steps = realloc(orbit->steps, (size_t)capacity * sizeof *steps);
    if (!steps)
        return false;
    orbit->steps = steps;
    orbit->checkpoints =
        reallocate(orbit->checkpoints, (size_t)checkpoints_of(capacity), sizeof(mpc_t));
    orbit->capacity = capacity;
    return true;
}

static void set_checkpoint(NewtonOrbit *orbit, int32_t index, mpc_srcptr z)
{
    mpc_init2(orbit->checkpoints[index], orbit->bits);
    mpc_set(orbit->checkpoints[index], z, MPC_RNDNN);
}

static bool make_private(NewtonOrbit **orbit)
{
    NewtonOrbit *shared = *orbit;
    if (shared->owners == 1)
        return true;
    NewtonOrbit *copy = newton_orbit_new(&shared->start, shared->bits);
    if (!make_room(copy, shared->count)) {
        newton_orbit_release(copy);
        return false;
    }
    for (; copy->count < shared->count; copy->count++)
        copy->steps[copy->count] = shared->steps[copy->count];
    for (int32_t k = 0; k < checkpoints_of(shared->count); k++)
        set_checkpoint(copy, k, shared->checkpoints[k]);
    mpc_set(copy->next, shared->next, MPC_RNDNN);
    newton_orbit_release(shared);
    *orbit = copy;
    return true;
}

bool newton_orbit_grow(NewtonOrbit **orbit, NewtonMap *map)
{
    if (!make_private(orbit) || !make_room(*orbit, (*orbit)->count + 1))
        return false;
    NewtonOrbit *own = *orbit;
    if (own->count % NEWTON_CHECKPOINT == 0)
        set_checkpoint(own, own->count / NEWTON_CHECKPOINT, own->next);
    own->steps[own->count++] = newton_map_step(map, own->next);
    return true;
}

void newton_orbit_seek(const NewtonOrbit *orbit, NewtonMap *map, NewtonCursor *cursor, int32_t n)
{
    const int32_t index = n / NEWTON_CHECKPOINT;
    if (cursor->n < index * NEWTON_CHECKPOINT) {
        cursor->n = index * NEWTON_CHECKPOINT;
        mpc_set(cursor->z, orbit->checkpoints[index], MPC_RNDNN);
    }
    for (; cursor->n < n; cursor->n++)
        newton_map_step(map, cursor->z);
}
