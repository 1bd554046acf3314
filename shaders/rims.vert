// One quad for each straight piece of the top or bottom tube of an arch.

#include "stack.vert.glsl"
#include "shade.glsl"

flat out vec4 v_frame;   // the piece's start in window coordinates; a pixel in half widths
flat out vec4 v_piece;   // from its start to its end, in half widths; the depths of both
flat out vec4 v_joints;  // the tube's direction at both, or zero where the tube ends
flat out vec4 v_tube;    // half heights below the top, the top (negative if cut), gain, depth
flat out uint v_level;

vec3 on_arch(Stack stack, float rise, float along) {
    vec3 foot = on_floor(mix(stack.ends.xy, stack.ends.zw, along));
    return foot + vec3(0.0, 0.0, HALF_HEIGHT + rise * 4.0 * along * (1.0 - along));
}

// The tube's direction on screen, with y up.
vec2 heading(Stack stack, float rise, float along) {
    vec3 before = on_arch(stack, rise, along - 0.01), after = on_arch(stack, rise, along + 0.01);
    bool inner = along > 1e-3 && along < 1.0 - 1e-3;
    return inner ? (to_pixel(after) - to_pixel(before)) * vec2(1.0, -1.0) : vec2(0.0);
}

void main() {
    Stack stack = this_stack();
    // From the lowest byte up: the piece, the pieces of its tube, and whether that is the top one.
    bool on_top = (stack.piece >> 16) != 0u;
    vec2 along = (float(stack.piece & 255u) + vec2(0.0, 1.0)) / float((stack.piece >> 8) & 255u);
    float rise = (on_top ? stack.high : stack.low) * PITCH;
    vec3 a = on_arch(stack, rise, along.x), b = on_arch(stack, rise, along.y);
    bool seen = clip_to_near(a, b) && item() < u_items;

    float zoom = 2.0 * FOCAL / (shrink(a) + shrink(b));
    vec2 radii = max(vec2(RADIUS, HALF_HEIGHT), LEAST_RADIUS / zoom);
    vec2 half_size = vec2(radii.x, length(radii.yx * vec2(UP.z, FORWARD.z))) * zoom;
    vec2 pa = to_pixel(a), pb = to_pixel(b);
    float middle = 0.5 * (along.x + along.y), arch = 4.0 * middle * (1.0 - middle);
    float top = (stack.high - stack.low) * PITCH / HALF_HEIGHT * arch;

    v_frame = vec4(pa.x, TARGET_SIZE.y - pa.y, 1.0 / half_size);
    v_piece = vec4((pb - pa) * vec2(1.0, -1.0) / half_size,
                   dot(a - TARGET, FORWARD), dot(b - TARGET, FORWARD));
    v_joints = vec4(heading(stack, rise, along.x), heading(stack, rise, along.y)) / half_size.xyxy;
    v_tube = vec4(on_top ? 0.0 : top, stack.cut && on_top ? -top - 1e-9 : top, shade_of(stack));
    v_level = on_top ? v_stack.z : v_stack.y;
    vec2 pixel = around(pa, pb, vec2(max(half_size.x, half_size.y) + 0.5));
    gl_Position = seen ? from_pixel(pixel) : NOWHERE;
}
