// The face of an arch. Each upright slice of it is a column of tubes: see column.glsl.

#include "stack.frag.glsl"
#include "tubes.glsl"

in vec3 v_place;
flat in vec4 v_arch;
flat in vec4 v_frame;
flat in vec2 v_shade;

void main() {
    float arch = max(4.0 * v_place.x * (1.0 - v_place.x), 1e-4);
    float pitch = v_arch.x * arch, top = (abs(v_arch.z) - v_arch.y) * arch;
    float height = v_place.y - v_arch.y * arch;
    if (height < 0.0 || height > top) discard;

    vec2 tilt = v_frame.xy;
    Hit hit = hit_column(vec2(0.0, height * tilt.x - tilt.y), tilt, pitch, top);
    bool on_top = hit.z >= top;
    uint level = level_at(hit.steps, on_top);
    vec3 color = v_arch.z < 0.0 && on_top ? CUT_COLOR : color_of(level);
    color = wall_color(color, hit, tilt, v_frame.zw, vec3(pitch, top, v_arch.w), v_shade);
    emit(color, level, v_place.z, 1.0, layers_of(hit, tilt, pitch));
}
