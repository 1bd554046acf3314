// What the fragment shaders of all stacks share: a level's colour, its light, its id and depth.

#include "view.glsl"
#include "table.glsl"
#include "dots.glsl"
#include "column.glsl"

uniform vec4 u_fade;  // a colour, and how far to go towards it
uniform float u_opacity;
flat in uvec4 v_stack;
layout(location = 0) out vec4 o_color;
layout(location = 1) out uvec2 o_id;

#ifdef MANY_RUNS
#include "runs.glsl"
flat in ivec2 v_runs;
#endif
#ifdef PEEL
uniform sampler2D u_peeled;  // the depth of the layers already drawn
#endif

vec3 color_of(uint level) {
    uint color = v_stack.w;
#ifdef MANY_RUNS
    color = run_color(v_runs, level, color);
#endif
    return vec3(ivec3(uvec3(color, color >> 8, color >> 16) & 255u)) / 255.0;
}

// The level `steps` above the first. The top one is named exactly, however many there are.
uint level_at(float steps, bool top) {
    return top ? v_stack.z : min(v_stack.y + uint(steps), v_stack.z);
}

// Dots less than a few pixels apart would shimmer, so their ripples are smoothed away.
vec3 smoothed(vec3 normal, vec2 tilt, float pixels_apart) {
    float ripple = dot(normal.yz, tilt) * clamp(2.25 - 0.5 * pixels_apart, 0.0, 1.0);
    return normal - vec3(0.0, ripple * tilt);
}

// A colour at a depth below the canopy (see shade.glsl). No channel clips, so the hue is kept.
vec3 shaded(vec3 color, float gain, float sunk) {
    float light = clamp(gain * (1.0 - SHADE * clamp(sunk, 0.0, 1.0)), GAINS.x, GAINS.y);
    return color * min(light, 1.0 / max(max(color.r, color.g), max(color.b, 1e-3)));
}

// Soft light from over the viewer's left shoulder. A face turned to the viewer keeps its colour.
vec3 illuminated(vec3 color, vec3 normal) {
    float facing = dot(normal, LIGHT);
    float gloss = max(facing, 0.0);
    gloss *= gloss;
    gloss *= gloss;
    gloss *= gloss;
    float white = (GLOSS_BROAD + GLOSS_SHARP * gloss) * gloss;
    return mix(color * min(AMBIENT + DIFFUSE * facing, 1.0), vec3(1.0), white);
}

// `cover` is the share of the pixel covered, and `layers` how many dots deep the ray goes.
void emit(vec3 color, uint level, float t, float cover, float layers) {
    // A partly covered pixel steps back, so that a touching neighbour drawn later can fill it in.
    float depth = 0.5 + (t + (cover < 1.0 ? 2.0 * RADIUS : 0.0)) / (2.0 * REACH);
    if (cover < 0.02) discard;
#ifdef PEEL
    if (depth <= texelFetch(u_peeled, ivec2(gl_FragCoord.xy), 0).r) discard;
    cover *= 1.0 - pow(1.0 - u_opacity, layers);
#endif
    o_color = vec4(mix(color, u_fade.rgb, u_fade.a), 1.0) * cover;
    o_id = uvec2(v_stack.x, level);
    gl_FragDepth = depth;
}
