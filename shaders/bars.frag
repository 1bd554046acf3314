#include "stack.frag.glsl"

in float v_steps;

void main() {
    uint level = level_at(max(v_steps, 0.0), false);
    o_color = vec4(mix(color_of(level), u_fade.rgb, u_fade.a), 1.0) * u_opacity;
    o_id = uvec2(v_stack.x, level);
}
