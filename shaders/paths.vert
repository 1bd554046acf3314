#include "view.glsl"
#include "table.glsl"
#include "quad.glsl"

uniform sampler2D u_segments;
uniform float u_half_width;
out float v_across;
out vec2 v_offset;
#ifdef RAISED
uniform sampler2D u_levels;
uniform float u_lowest;
uniform float u_pitch;
#endif

void main() {
    vec4 ends = texelFetch(u_segments, cell(min(item(), u_items - 1)), 0);
    vec3 a = on_floor(ends.xy), b = on_floor(ends.zw);
#ifdef RAISED
    vec2 heights = u_lowest + u_pitch * texelFetch(u_levels, cell(min(item(), u_items - 1)), 0).xy;
    a.z += heights.x;
    b.z += heights.y;
#endif
    bool seen = clip_to_near(a, b) && item() < u_items;
    float margin = u_half_width + 0.5;
    v_across = corner().y * margin;
    // A segment of no length is a small square, as in a rug.
    vec2 pixel = around(to_pixel(a), to_pixel(b), vec2((a == b ? 1.0 : 0.3) * u_half_width, margin));
#ifdef DISCS
    pixel = around(to_pixel(a), to_pixel(b), vec2(margin));
#endif
    v_offset = pixel - to_pixel(a);
    gl_Position = seen ? from_pixel(pixel) : NOWHERE;
}
