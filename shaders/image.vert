#include "view.glsl"

layout(location = 0) in vec2 a_uv;
layout(location = 1) in vec2 a_place;
out vec2 v_place;

void main() {
    v_place = a_place;
    gl_Position = to_clip(on_floor(a_uv));
}
