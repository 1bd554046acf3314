// The size of the dots, shared by every stack of a panel.

uniform vec4 u_dots;
#define RADIUS      u_dots.x
#define HALF_HEIGHT u_dots.y
#define PITCH       u_dots.z  // from one level to the next
#define TALLEST     u_dots.w  // stacks are cut at this many levels

// The share of the way to full shade that a half height goes: see shade.glsl.
#define SUNK_PER_HALF_HEIGHT (HALF_HEIGHT / max(SHADE_DEPTH * RADIUS, 1e-20))
