// One upright rectangle round each tower.

#include "stack.vert.glsl"

flat out vec4 v_lowest;  // the centre of the first dot drawn, and the size of a pixel there
flat out vec4 v_column;  // 1 / radius, 1 / half height, top (negative if cut), height of the first

void main() {
    Stack stack = this_stack();
    vec3 foot = on_floor(stack.ends.xy);
    // A stack of less than one is a single flatter dot, so that its top is still true.
    float short_by = TALLEST > 0.0 ? max(1.0 - stack.height, 0.0) : 0.0;
    vec2 radii = vec2(RADIUS, HALF_HEIGHT - 0.5 * PITCH * short_by);
    vec3 a = foot + vec3(0.0, 0.0, (TALLEST > 0.0 ? radii.y : 0.0) + stack.low * PITCH);
    vec3 b = foot + vec3(0.0, 0.0, a.z - foot.z + (stack.high - stack.low) * PITCH);
    float near = shrink(foot) - CONVERGENCE * RADIUS;
    float pixel = shrink(foot) / FOCAL;
    radii = max(radii, 0.6 * pixel);

    // Away from the middle of the view, perspective draws a dot a little wider or taller.
    vec2 pa = to_pixel(a), pb = to_pixel(b);
    float level = length(FORWARD.xy);
    vec2 off = max(abs(pa - CENTER), abs(pb - CENTER)) * CONVERGENCE * level / FOCAL;
    vec2 reach = vec2(radii.x * length(vec2(1.0, off.x)),
                      length(vec2(radii.y * level, radii.x * (abs(FORWARD.z) + off.y))));
    reach = reach * FOCAL / near + 0.5;
    vec2 c = vec2(corner().x, 0.5 + 0.5 * corner().y);
    vec2 at = clamp(mix(pb - reach, pa + reach, c), vec2(0.0), TARGET_SIZE);

    float top = (b.z - a.z) / radii.y;
    v_lowest = vec4(a, pixel);
    v_column = vec4(1.0 / radii, stack.cut ? -top - 1e-9 : top, (a.z - foot.z) / radii.y);
    gl_Position = item() < u_items && near > NEAR ? from_pixel(at) : NOWHERE;
}
