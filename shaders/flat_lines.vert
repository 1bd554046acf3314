// One thin line on the floor for each line stack.

#include "stack.vert.glsl"

uniform vec3 u_line;  // half its width in pixels, the opacity of one line, log of the heaviest

out vec2 v_place;       // rounds of its dashes along it, and pixels across
flat out vec2 v_look;   // half width, opacity

void main() {
    Stack stack = this_stack();
    vec3 a = on_floor(stack.ends.xy), b = on_floor(stack.ends.zw);
    bool seen = clip_to_near(a, b) && item() < u_items;
    float heavy = log(max(stack.count, 1.0)) / u_line.z;
    v_look = vec2(u_line.x * (1.0 + heavy * heavy), mix(u_line.y, HEAVY_LINE_OPACITY, heavy * heavy));
    vec2 pa = to_pixel(a), pb = to_pixel(b);
    v_place = corner() * vec2(distance(pa, pb) / (PIXEL_RATIO * DASHES), v_look.x + 0.5);
    v_place.x += stack.phase;
    gl_Position = seen ? from_pixel(around(pa, pb, vec2(0.0, v_look.x + 0.5))) : NOWHERE;
}
