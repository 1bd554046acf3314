// One upright rectangle round each tower. A tower has one scale, that of its foot.

#include "stack.vert.glsl"
#include "shade.glsl"

flat out vec4 v_frame;   // the first dot's centre in window coordinates; a pixel in its half widths
flat out vec4 v_column;  // pitch, top (negative if cut) and floor, in half heights; first depth
flat out vec4 v_tilt;    // the tilt of column.glsl, then depth per unit ahead and per unit up
flat out vec2 v_shade;   // gain, and the depth of the top dot's centre

uniform int u_end;  // which end of the stack, since towers also round off the ends of walls

void main() {
    Stack stack = this_stack();
    vec3 foot = on_floor(u_end == 0 ? stack.ends.xy : stack.ends.zw);
    // A stack of less than one is a single flatter dot, so that its top is still true.
    float short_by = TALLEST > 0.0 ? max(1.0 - stack.height, 0.0) : 0.0;
    vec2 radii = vec2(RADIUS, HALF_HEIGHT - 0.5 * PITCH * short_by);
    float lowest = (TALLEST > 0.0 ? radii.y : 0.0) + (stack.bases[u_end] + stack.low) * PITCH;
    float top = (stack.high - stack.low) * PITCH;
    vec3 first = foot + vec3(0.0, 0.0, lowest);

    float zoom = FOCAL / shrink(foot);
    radii = max(radii, LEAST_RADIUS / zoom);
    vec2 dip = vec2(UP.z, -FORWARD.z);
    vec2 half_size = vec2(radii.x, length(radii.yx * dip)) * zoom;
    vec2 center = to_pixel(first);
    vec2 low = center - half_size - vec2(0.45, 0.45 + top * dip.x * zoom);
    vec2 at = mix(low, center + half_size + 0.45, vec2(corner().x, 0.5 + 0.5 * corner().y));
    // In a crowd, a tower's piece is what lies above this row of pixels: see horizon.py.
    if (stack.piece != 0u) at.y = min(at.y, float(stack.piece));

    top /= radii.y;
    v_frame = vec4(center.x, TARGET_SIZE.y - center.y, 1.0 / half_size);
    v_column = vec4(PITCH / radii.y, stack.cut ? -top - 1e-9 : top, -lowest / radii.y,
                    dot(first - TARGET, FORWARD));
    v_tilt = vec4(normalize(radii.yx * dip), radii * dip);
    v_shade = shade_of(stack);
    bool seen = item() < u_items && shrink(foot) > NEAR;
    gl_Position = seen ? from_pixel(clamp(at, vec2(0.0), TARGET_SIZE)) : NOWHERE;
}
