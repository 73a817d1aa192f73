// Where samples go: base/field.h's Sample, and backend/backend.h's Placement (see gpu_bind_target).

#define COUNT_UNDECIDED (-1)
#define COUNT_CYCLE (-2)

#define DETAIL_NONE 0
#define DETAIL_DISTANCE 1
#define DETAIL_ROOT 2
#define DETAIL_POINT 3
#define DETAIL_VALUES 4

struct Sample {
    int count;
    float fraction, a, b;
};

layout(binding = 0) writeonly uniform uimage2D target;
uniform ivec3 placement; // x, y, step

void store_sample(ivec2 ij, Sample value)
{
    imageStore(target, placement.xy + ij * placement.z,
               uvec4(value.count, floatBitsToUint(vec3(value.fraction, value.a, value.b))));
}
