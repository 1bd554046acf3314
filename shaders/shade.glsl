// How a crowd shades one of its stacks, from the table of renderer/passes/shade.py.

uniform sampler2D u_shade;

// The stack's gain, and how far the centre of its top dot is below the canopy. A selected stretch
// is shaded as if it were the top of its stack, since it is drawn in front of the crowd.
vec2 shade_of(Stack stack) {
    vec4 shade = texelFetch(u_shade, cell(stack.index), 0);
    vec3 light = HILL_LIGHT.x * RIGHT + HILL_LIGHT.y * UP - HILL_LIGHT.z * FORWARD;
    return vec2(shade.z + dot(shade.xy, light.xy), shade.w);
}
