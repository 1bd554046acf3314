// A stack that rises less than half a pixel looks like its top dot. Most stacks of a large table
// do, and a point that holds one sphere costs far less than a quad that holds a column.

#include "stack.vert.glsl"
#include "runs.glsl"
#include "shade.glsl"

flat out vec4 v_frame;  // the dot's centre in window coordinates; a pixel in its half widths
flat out vec3 v_depth;  // of the centre, per unit up the screen, per unit of bulge
flat out vec4 v_rise;   // height per unit up the screen, and per unit of bulge; gain and depth

void main() {
    Stack stack = this_stack();
    vec3 center = on_floor(stack.ends.xy);
    center.z += (TALLEST > 0.0 ? HALF_HEIGHT : 0.0) + stack.high * PITCH;
    float zoom = FOCAL / shrink(center);
    vec2 radii = max(vec2(RADIUS, HALF_HEIGHT), LEAST_RADIUS / zoom), dip = vec2(UP.z, -FORWARD.z);
    vec2 half_size = vec2(radii.x, length(radii.yx * dip)) * zoom, tilt = normalize(radii.yx * dip);
    vec2 pixel = to_pixel(center), sink = radii * dip;

    v_frame = vec4(pixel.x, TARGET_SIZE.y - pixel.y, 1.0 / half_size);
    v_depth = vec3(dot(center - TARGET, FORWARD), tilt.y * sink.x - tilt.x * sink.y,
                   -dot(tilt, sink));
    v_rise = vec4(tilt, shade_of(stack));
    v_stack.w = run_color(stack.runs, v_stack.z, v_stack.w);
    // Drivers drop a point whose centre is off the target, so it is held at the edge.
    float reach = max(half_size.x, half_size.y) + 0.55;
    vec2 held = clamp(pixel, vec2(0.01), TARGET_SIZE - 0.01);
    bool seen = shrink(center) > NEAR && all(lessThan(abs(held - pixel), vec2(reach)));
    gl_PointSize = 2.0 * reach;
    gl_Position = seen ? from_pixel(held) : NOWHERE;
}
