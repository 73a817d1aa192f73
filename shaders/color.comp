#version 430
// Surfaces to pixels, as color/rows.h does it. DIRECT is for one sample at full light. With more
// than SOURCES samples (CARRY), the sum is carried from one dispatch to the next.
// variants: MODE=0|1|2|3|4|6 DIRECT=1 CARRY=0 SOURCES=1 LOOKS=0
// variants: MODE=0|4|5 DIRECT=0 CARRY=0|1 SOURCES=16 LOOKS=1

#include "log2.glsl"
#include "shade.glsl"

layout(local_size_x = 32, local_size_y = 8) in;

layout(binding = 0) uniform usampler2D sources[SOURCES];
layout(binding = 0) writeonly uniform image2D picture;
layout(binding = 1, rgba32f) uniform image2D sums;

layout(std430, binding = 0) restrict readonly buffer Palette {
    uvec2 linear[COLOR_TABLE];
    uint direct[COLOR_TABLE];
};
layout(std430, binding = 1) restrict readonly buffer Encoding {
    uint encoding[]; // two 16-bit entries in each
};

uniform ivec2 size;
uniform int source_step, source_count;
uniform bool has_detail, is_first, is_last, sixteen_bits;
uniform float share; // 1 / samples

Shade shade_source(int source, ivec2 at)
{
    uvec4 texel = texelFetch(sources[source], at * source_step, 0);
    return shade(int(texel.x), uintBitsToFloat(texel.y),
                 has_detail ? uintBitsToFloat(texel.zw) : vec2(0));
}

vec3 linear_color(int index)
{
    uvec2 entry = linear[index];
    return vec3(entry.x & 0xFFFFu, entry.x >> 16, entry.y & 0xFFFFu);
}

vec4 encode(vec3 sum)
{
    precise vec3 mean = sum * share + 0.5;
    uvec3 index = uvec3(clamp(mean, 0.0, 65535.0));
    uvec3 pairs = uvec3(encoding[index.r >> 1], encoding[index.g >> 1], encoding[index.b >> 1]);
    uvec3 wide = pairs >> ((index & 1u) << 4) & 0xFFFFu;
    return vec4(sixteen_bits ? vec3(wide) / 65535.0 : vec3((wide + 128u) / 257u) / 255.0, 1.0);
}

void main()
{
    ivec2 at = ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(at, size)))
        return;
#if DIRECT
    imageStore(picture, at, vec4(unpackUnorm4x8(direct[shade_source(0, at).index]).rgb, 1.0));
#else
    precise vec3 sum = vec3(0);
    if (CARRY != 0 && !is_first)
        sum = imageLoad(sums, at).rgb;
    vec3 inside = linear_color(COLOR_INSIDE);
    for (int k = 0; k < source_count; k++) {
        Shade s = shade_source(k, at);
        sum += linear_color(s.index) * s.light + inside * s.cover;
    }
    if (CARRY != 0 && !is_last)
        imageStore(sums, at, vec4(sum, 0.0));
    else
        imageStore(picture, at, encode(sum));
#endif
}
