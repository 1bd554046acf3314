// The levels of a flat line stack repeat along it, so that its dashes show its mix of colours.

#include "stack.frag.glsl"

in vec2 v_place;
flat in vec2 v_look;

void main() {
    uint level = level_at(fract(v_place.x) * float(v_stack.z - v_stack.y + 1u), false);
    float cover = clamp(v_look.x + 0.5 - abs(v_place.y), 0.0, 1.0);
    if (cover < 0.02) discard;
    o_color = vec4(mix(color_of(level), u_fade.rgb, u_fade.a), 1.0) * cover * v_look.y * u_opacity;
    o_id = uvec2(v_stack.x, level);
}
