// The main function of every kernel, run by gpu/iterate.c. A kernel includes plan.glsl, defines the
// following, and includes this file last. Storage bindings 0 to 4 are its own,
// and uniform blocks 0 to 6.
//
//     struct State { ... };    all that a sample needs to go on later; keep it small
//     State start(ivec2 ij);   sample (i, j) of the region
//     bool advance(inout State state, int steps, inout uint executed, out Sample result);
//
// `advance` takes about `steps` steps, and no fewer unless the sample finishes: then it sets
// `result` and returns true. It adds the iterations that it executed to `executed`. With LANES
// above 1, or ADVANCES_LANES defined, it gets LANES samples and clears `live` for each that
// finishes. Lanes that are not live on entry hold a State from `start`, and must not be counted:
//
//     void advance(inout State states[LANES], inout bool live[LANES], int steps,
//                  inout uint executed, out Sample results[LANES]);

#include "repeat.glsl"

// Left out where every sample finishes in its first dispatch: llvmpipe pays for untaken branches.
#ifdef AT_ONCE
#define RESUMES false
#else
#define RESUMES true
#endif

#define GROUP_SAMPLES (64u * uint(LANES))
#define TILE 64u // samples in a square of 8 by 8

layout(local_size_x = 64) in;

struct Slot {
    State state;
    uint place; // j << 16 | i
};

layout(std430, binding = 5) restrict buffer Counters {
    uint saved_count, tiles_left;
    uint executed_low, executed_high;
};
layout(std430, binding = 6) restrict readonly buffer Resumed {
    Slot resumed[];
};
layout(std430, binding = 7) restrict writeonly buffer Saved {
    Slot saved[];
};

// The first two counters of the dispatch before this one.
layout(std140, binding = 7) uniform Backlog {
    uint backlog_samples, backlog_tiles;
};

uniform ivec2 region_size;

// An Order of gpu/schedule.h. The next two functions are its order_share.
uniform uint order_slots;
uniform float order_work;
uniform ivec2 order_steps; // the least and the most

uint share_tiles()
{
    return min((order_slots - min(backlog_samples, order_slots)) / TILE, backlog_tiles);
}

int share_steps()
{
    float samples = float(max(backlog_samples + share_tiles() * TILE, 1u));
    return int(clamp(order_work / samples - 32.0, float(order_steps.x), float(order_steps.y)));
}

shared uint group_saved, group_executed, group_first;

// Z order within a tile, so that samples that run in lockstep are neighbors with similar counts.
ivec2 within_tile(uint index)
{
    uvec2 bits = uvec2(index, index >> 1);
    return ivec2((bits & 1u) | (bits >> 1 & 2u) | (bits >> 2 & 4u));
}

void take_sample(uint slot, ivec2 corner, bool fresh, out State state, out ivec2 ij, out bool live)
{
    ij = corner + within_tile(slot);
    live = fresh && all(lessThan(ij, region_size));
    state = start(ij);
    if (RESUMES && slot < backlog_samples) {
        uint place = resumed[slot].place;
        ij = ivec2(place & 0xFFFFu, place >> 16);
        state = resumed[slot].state;
        live = true;
    }
}

uint group_slot()
{
    return (gl_WorkGroupID.x * gl_NumWorkGroups.y + gl_WorkGroupID.y) * GROUP_SAMPLES;
}

// Resumed samples fill the first groups, and fresh tiles the rest.
uint first_fresh_slot()
{
    return (backlog_samples + GROUP_SAMPLES - 1u) / GROUP_SAMPLES * GROUP_SAMPLES;
}

void take_samples(out State states[LANES], out ivec2 places[LANES], out bool live[LANES])
{
    uint slot = group_slot() + gl_LocalInvocationIndex * uint(LANES);
    uint index = (slot - first_fresh_slot()) / TILE;
    uvec2 tiles = uvec2(region_size + 7) / 8u;
    uint tile = tiles.x * tiles.y - backlog_tiles + index, row = tile / tiles.x;
    ivec2 corner = 8 * ivec2(tile - row * tiles.x, row);
    bool fresh = slot >= first_fresh_slot() && index < share_tiles();

    EACH_LANE(
        take_sample(slot + uint(lane), corner, fresh, states[lane], places[lane], live[lane]);)
}

// Where this invocation's `count` states go. A group reserves one run, and so stays together.
uint reserve_slots(uint count, uint executed)
{
    uint offset = 0u;
    if (count > 0u)
        offset = atomicAdd(group_saved, count);
    atomicAdd(group_executed, executed);
    memoryBarrierShared();
    barrier();
    if (gl_LocalInvocationIndex == 0u) {
        if (RESUMES)
            group_first = atomicAdd(saved_count, group_saved);
        if (group_slot() == 0u)
            tiles_left = backlog_tiles - share_tiles();
        if (atomicAdd(executed_low, group_executed) > ~group_executed)
            atomicAdd(executed_high, 1u);
    }
    if (RESUMES) {
        memoryBarrierShared();
        barrier();
    }
    return group_first + offset;
}

void main()
{
#ifdef IN_FLIGHT
    // The host could only guess how many groups are needed.
    if (group_slot() >= first_fresh_slot() + share_tiles() * TILE)
        return;
#endif
    if (gl_LocalInvocationIndex == 0u)
        group_saved = group_executed = 0u;
    memoryBarrierShared();
    barrier();

    State states[LANES];
    ivec2 places[LANES];
    bool taken[LANES];
    take_samples(states, places, taken);

    Sample results[LANES];
    bool live[LANES] = taken;
    uint executed = 0u, count = 0u;
#if LANES > 1 || defined(ADVANCES_LANES)
    advance(states, live, share_steps(), executed, results);
#else
    if (live[0])
        live[0] = !advance(states[0], share_steps(), executed, results[0]);
#endif
    EACH_LANE(if (taken[lane] && !live[lane]) store_sample(places[lane], results[lane]);)
    EACH_LANE(live[lane] = live[lane] && RESUMES;)
    EACH_LANE(count += uint(live[lane]);)

    uint slot = reserve_slots(count, executed);
    EACH_LANE(if (live[lane])
                  saved[slot++] = Slot(states[lane], uint(places[lane].y << 16 | places[lane].x));)
}
