// One quad for each arch: the flat face that its tubes turn to the viewer.
//
// An arch is a slab with a rounded edge. The face narrows to nothing when it is seen end-on, and
// leaves the outline to the top and bottom tubes, which rims.vert draws.

#include "stack.vert.glsl"
#include "shade.glsl"
#include "section.glsl"

out vec3 v_place;       // along, height in half heights, depth
flat out vec4 v_arch;   // in the middle: pitch, lowest and top (negative if cut); then a pixel
flat out vec4 v_frame;  // the tilt of column.glsl; the direction across the tubes, with y up
flat out vec2 v_shade;  // gain, and the depth of the top tube's centre

void main() {
    Stack stack = this_stack();
    vec3 a = on_floor(stack.ends.xy), b = on_floor(stack.ends.zw);
    vec2 sight = FORWARD.xy + CONVERGENCE * dot(FORWARD.xy, FORWARD.xy) * (a - TARGET).xy;
    vec2 outward = normalize(vec2(a.y - b.y, b.x - a.x));
    outward *= dot(outward, sight) > 0.0 ? -1.0 : 1.0;

    // It is drawn most of a pixel inside the slab, so that the rims cover its hard edge.
    vec2 c = corner();
    vec3 foot = mix(a, b, c.x);
    float inset = min(0.7 * max(shrink(foot), NEAR) / FOCAL, RADIUS);
    float pitch = PITCH / HALF_HEIGHT, top = stack.high * pitch, height = c.y > 0.0 ? top : 0.0;
    vec3 point = foot + vec3(outward * (RADIUS - inset), (1.0 + height) * HALF_HEIGHT);
    float depth = dot(point - TARGET, FORWARD) - inset / max(-dot(outward, sight), 0.3);
    bool seen = clip_to_near(a, b) && item() < u_items && stack.high > stack.low;

    vec2 side = side_of(normalize(to_pixel(b) - to_pixel(a) + vec2(1e-4, 0.0)));
    vec2 spans = spans_of(side) + 1e-12;
    float pixel = (shrink(a) + shrink(b)) / (2.0 * FOCAL * length(spans));
    v_place = vec3(c.x, height, depth);
    v_arch = vec4(pitch, stack.low * pitch, stack.cut ? -top : top, pixel);
    v_frame = vec4(normalize(spans), side.x, -side.y);
    v_shade = shade_of(stack);
    gl_Position = seen ? to_clip(point) : NOWHERE;
}
