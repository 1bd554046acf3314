// A soft patch on the floor under each tower.

#include "view.glsl"
#include "table.glsl"
#include "quad.glsl"
#include "dots.glsl"

uniform sampler2D u_shape;
out vec2 v_offset;

void main() {
    vec3 foot = on_floor(texelFetch(u_shape, cell(2 * min(item(), u_items - 1)), 0).xy);
    v_offset = vec2(2.0 * corner().x - 1.0, corner().y);
    vec2 shift = (1.7 * v_offset - 0.45 * (LIGHT.x * RIGHT + LIGHT.y * UP - LIGHT.z * FORWARD).xy) * RADIUS;
    gl_Position = item() < u_items ? to_clip(foot + vec3(shift, 0.0)) : NOWHERE;
}
