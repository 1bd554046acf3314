#include "view.glsl"

layout(location = 0) in vec2 a_uv;

void main() { gl_Position = to_clip(on_floor(a_uv)); }
