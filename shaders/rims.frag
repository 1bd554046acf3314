// A short straight tube with round ends, which fill the joints between it and the next.

#include "stack.frag.glsl"
#include "tubes.glsl"

flat in vec4 v_frame;
flat in vec4 v_piece;
flat in vec4 v_joints;
flat in vec4 v_tube;
flat in uint v_level;

void main() {
    vec2 at = (gl_FragCoord.xy - v_frame.xy) * v_frame.zw, run = v_piece.xy;
#ifdef PEEL
    // Translucent pieces must not overlap, or each joint would be a dark bead.
    if (dot(at, v_joints.xy) < 0.0 || dot(at - run, v_joints.zw) > 0.0) discard;
#endif
    float along = dot(at, run) / max(dot(run, run), 1e-12), held = clamp(along, 0.0, 1.0);
    at -= held * run;
    float gap = dot(at, at);
    Hit hit = Hit(vec3(at, sqrt(max(1.0 - gap, 0.0))), 0.0, 0.0, gap);

    vec3 color = v_tube.y < 0.0 ? CUT_COLOR : color_of(v_level);
    color = tube_color(color, hit.normal, v_tube.x, abs(v_tube.y), v_tube.zw) * outlined(sqrt(gap));
    // A ray meets a tube that points away from the viewer sooner than it would a ball.
    float deepens = (v_piece.w - v_piece.z) / RADIUS;
    float slant = along == held ? min(sqrt(1.0 + deepens * deepens / dot(run, run)), 3.0) : 1.0;
    float t = mix(v_piece.z, v_piece.w, held) - hit.normal.z * RADIUS * slant;
    emit(color, v_level, t, cover_of(hit, v_frame.zw), 1.0);
}
