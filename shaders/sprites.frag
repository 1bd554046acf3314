#include "stack.frag.glsl"

flat in vec4 v_frame;
flat in vec3 v_depth;
flat in vec4 v_rise;

void main() {
    vec2 at = (gl_FragCoord.xy - v_frame.xy) * v_frame.zw;
    // Drivers round a point's edges each in their own way, so it is made larger and trimmed here.
    if (any(greaterThan(abs(at), 1.0 + 0.45 * v_frame.zw))) discard;
    float gap = dot(at, at);
    Hit hit = Hit(vec3(at, sqrt(max(1.0 - gap, 0.0))), 0.0, 0.0, gap);
    float rise = dot(hit.normal.yz, v_rise.xy);
    vec3 color = shaded(color_of(0u), v_rise.z, v_rise.w);
    color = illuminated(color, hit.normal);
    color *= min(0.96 + 0.1 * rise + float(TALLEST == 0.0), 1.0);
    emit(color, v_stack.z, v_depth.x + dot(hit.normal.yz, v_depth.yz), cover_of(hit, v_frame.zw), 1.0);
}
