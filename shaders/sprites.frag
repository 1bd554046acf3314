#include "stack.frag.glsl"

flat in vec4 v_frame;
flat in vec3 v_depth;
flat in vec2 v_rise;

void main() {
    vec2 at = (gl_FragCoord.xy - v_frame.xy) * v_frame.zw;
    float gap = dot(at, at);
    Hit hit = Hit(vec3(at, sqrt(max(1.0 - gap, 0.0))), 0.0, 0.0, gap);
    float rise = dot(hit.normal.yz, v_rise);
    vec3 color = illuminated(color_of(0u), hit.normal);
    color *= min(0.96 + 0.1 * rise + float(TALLEST == 0.0), 1.0);
    emit(color, v_stack.z, v_depth.x + dot(hit.normal.yz, v_depth.yz), cover_of(hit, v_frame.zw), 1.0);
}
