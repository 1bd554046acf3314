#include "stack.frag.glsl"

flat in vec4 v_frame;
flat in vec4 v_depth;

void main() {
    vec2 at = (gl_FragCoord.xy - v_frame.xy) * v_frame.zw;
    float gap = dot(at, at);
    Hit hit = Hit(vec3(at, sqrt(max(1.0 - gap, 0.0))), 0.0, 0.0, gap);
    float rise = hit.normal.z * v_depth.w + at.y * sqrt(1.0 - v_depth.w * v_depth.w);
    vec3 color = lit(color_of(0u), hit.normal) * min(0.96 + 0.1 * rise + float(TALLEST == 0.0), 1.0);
    emit(color, v_stack.z, v_depth.x + dot(hit.normal.yz, v_depth.yz), cover_of(hit, v_frame.zw), 1.0);
}
