// One quad for each wall of tubes.
//
// Seen along its tubes, a wall is a column of discs, so column.glsl serves here too: the picture
// of the wall is that column, swept along the line on screen between its two ends.
//
//        ______________________  <- across = top * tilt + 1
//       (______________________)
//       (______________________)
//       (______________________) <- across = -1
//    along = 0            along = 1
//
// `across` is measured square to that line, in half thicknesses of a tube. Perspective-correct
// interpolation carries it, and the tubes' shrinking with distance, to every pixel.

#include "stack.vert.glsl"
#include "shade.glsl"
#include "section.glsl"

out vec4 v_place;       // along, across, the height that the quad has here, depth
flat out vec4 v_wall;   // pitch, top (negative if cut), then the tilt of column.glsl
flat out vec4 v_shift;  // per unit of height: along, and depth; depth per bulge; a pixel in `across`
flat out vec2 v_side;   // the direction of `across` on screen, with y up
flat out vec2 v_shade;  // gain, and the depth of the top tube's centre

void main() {
    Stack stack = this_stack();
    vec2 lowest = HALF_HEIGHT + (stack.bases + stack.low) * PITCH;
    vec3 a = on_floor(stack.ends.xy) + vec3(0.0, 0.0, lowest.x);
    vec3 b = on_floor(stack.ends.zw) + vec3(0.0, 0.0, lowest.y);
    vec3 start = a, run = b - a;
    bool seen = clip_to_near(a, b) && item() < u_items;

    vec2 pa = to_pixel(a), pb = to_pixel(b);
    float len = max(distance(pa, pb), 1e-3);
    vec2 along = len > 1e-2 ? (pb - pa) / len : vec2(1.0, 0.0);
    vec2 side = side_of(along), spans = spans_of(side);

    float mean_zoom = 2.0 * FOCAL / (shrink(a) + shrink(b));
    float thickness = max(length(spans), LEAST_RADIUS / mean_zoom);
    float top = (stack.high - stack.low) * PITCH / HALF_HEIGHT;
    vec2 tilt = normalize(spans + 1e-12) * min(length(spans) / thickness, 1.0);

    // A hit higher than the quad thinks lies further along the tube, if that slants on screen.
    float slide = along.y * UP.z * HALF_HEIGHT * mean_zoom / len;

    // So the quad overshoots the ends by as much, or a wall seen edge-on would lose its corners.
    vec2 c = corner();
    float overshoot = min(abs(slide) * min(top, 2.0 / max(tilt.x, 1e-6)), 0.5);
    vec3 end = mix(a, b, c.x > 0.5 ? 1.0 + overshoot : -overshoot);
    if (shrink(end) < NEAR) end = c.x > 0.5 ? b : a;
    float w = shrink(end), zoom = FOCAL / w;
    float height = c.y > 0.0 ? top : 0.0, margin = c.y * (1.0 + 0.5 / (thickness * zoom));
    vec3 point = end + vec3(0.0, 0.0, height * HALF_HEIGHT);
    float deepens = dot(b - a, FORWARD);
    float square_on = sqrt(max(1.0 - deepens * deepens / dot(b - a, b - a), 0.05));

    v_place = vec4(dot(end - start, run) / dot(run, run), height * tilt.x + margin, height,
                   dot(point - TARGET, FORWARD));
    v_wall = vec4(PITCH / HALF_HEIGHT, stack.cut ? -top - 1e-9 : top, tilt);
    v_shift = vec4(slide, slide * deepens + HALF_HEIGHT * FORWARD.z, RADIUS / square_on,
                   1.0 / (thickness * mean_zoom));
    v_side = vec2(side.x, -side.y);
    v_shade = shade_of(stack);
    vec2 pixel = to_pixel(point) + side * margin * thickness * zoom;
    gl_Position = seen ? from_pixel(pixel) * w : NOWHERE;
}
