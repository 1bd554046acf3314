#include "view.glsl"
#include "table.glsl"
#include "quad.glsl"

uniform sampler2D u_segments;
uniform float u_half_width;
out float v_across;

void main() {
    vec4 ends = texelFetch(u_segments, cell(min(item(), u_items - 1)), 0);
    vec3 a = on_floor(ends.xy), b = on_floor(ends.zw);
    bool seen = clip_to_near(a, b) && item() < u_items;
    float margin = u_half_width + 0.5;
    v_across = corner().y * margin;
    // A segment of no length is a square speck.
    vec2 pixel = around(to_pixel(a), to_pixel(b), vec2((a == b ? 1.0 : 0.3) * u_half_width, margin));
    gl_Position = seen ? from_pixel(pixel) : NOWHERE;
}
