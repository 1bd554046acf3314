// One flat box for each bar, or for its selected share.

#include "stack.vert.glsl"

uniform int u_sideways;
out float v_steps;

void main() {
    Stack stack = this_stack();
    vec2 c = vec2(corner().x, 0.5 + 0.5 * corner().y);
    int axis = 1 - u_sideways;
    v_steps = c[axis] * stack.count;
    c[axis] = min((float(v_stack.y) + v_steps) / stack.whole, 1.0);
    vec2 pixel = to_pixel(on_floor(mix(stack.ends.xy, stack.ends.zw, c)));
    // Whole pixels keep the edges crisp. Neighbours part by one, and nothing shrinks to none.
    vec2 origin = to_pixel(on_floor(stack.ends.xy)), size = to_pixel(on_floor(stack.ends.zw)) - origin;
    pixel = floor(pixel + 0.5);
    origin = floor(origin + 0.5);
    float gap = size.x > BAR_GAP_FROM ? floor(PIXEL_RATIO) : 0.0;
    if (corner().x > 0.5) pixel.x = max(pixel.x - gap, origin.x + 1.0);
    if (corner().y > 0.0) pixel.y = min(pixel.y, origin.y - 1.0);
    gl_Position = item() < u_items ? from_pixel(pixel) : NOWHERE;
}
