// A whole wall of tubes, ray-cast: see walls.vert. Its rounded ends are drawn as towers.

#include "stack.frag.glsl"
#include "tubes.glsl"

in vec4 v_place;
flat in vec4 v_wall;
flat in vec4 v_shift;
flat in vec2 v_side;
flat in vec2 v_shade;

void main() {
    vec2 tilt = v_wall.zw, pixel = v_shift.ww;
    float pitch = v_wall.x, top = abs(v_wall.y), across = v_place.y;
    Hit hit = hit_column(vec2(0.0, across), tilt, pitch, top);
    float higher = hit.z - v_place.z;
    if (abs(v_place.x + higher * v_shift.x - 0.5) > 0.5) discard;

    bool on_top = hit.z >= top;
    uint level = level_at(hit.steps, on_top);
    vec3 color = v_wall.y < 0.0 && on_top ? CUT_COLOR : color_of(level);
    color = wall_color(color, hit, tilt, v_side, vec3(pitch, top, pixel.y), v_shade);
    float t = v_place.w + higher * v_shift.y - hit.normal.z * v_shift.z;
    // Gaps between tubes that are finer than the pixels would show as speckles.
    bool solid = pitch * tilt.x < 3.0 * pixel.y && across > 0.0 && across < top * tilt.x;
    emit(color, level, t, solid ? 1.0 : cover_of(hit, pixel), layers_of(hit, tilt, pitch));
}
