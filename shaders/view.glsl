// The projection of renderer/camera.py. Pixels are those of the target, from its top left.
// NEAR, LIGHT and the other constants that no shader declares come from styling.py.

uniform vec4 u_view[8];

#define TARGET       u_view[0].xyz
#define CONVERGENCE  u_view[0].w   // 1 / distance to the eye; zero is orthographic
#define RIGHT        u_view[1].xyz
#define FOCAL        u_view[1].w   // pixels per unit of length, at the target
#define UP           u_view[2].xyz
#define REACH        u_view[2].w   // nothing is further than this from the target
#define FORWARD      u_view[3].xyz
#define PIXEL_RATIO  u_view[3].w
#define CENTER       u_view[4].xy  // the pixel at which the target appears
#define TARGET_SIZE  u_view[4].zw
#define FLOOR_ORIGIN u_view[5].xyz
#define FLOOR_U      u_view[6].xyz
#define FLOOR_V      u_view[7].xyz

const vec4 NOWHERE = vec4(2.0, 2.0, 2.0, 1.0);

vec3 on_floor(vec2 uv) { return FLOOR_ORIGIN + uv.x * FLOOR_U + uv.y * FLOOR_V; }

// How many times smaller things look at p than at the target. Below NEAR, p is behind the eye.
float shrink(vec3 p) { return 1.0 + CONVERGENCE * dot(p.xy - TARGET.xy, FORWARD.xy); }

vec2 to_pixel(vec3 p) {
    return CENTER + vec2(dot(p - TARGET, RIGHT), -dot(p - TARGET, UP)) * FOCAL / shrink(p);
}

vec4 from_pixel(vec2 pixel) {
    return vec4((pixel / TARGET_SIZE * 2.0 - 1.0) * vec2(1.0, -1.0), 0.0, 1.0);
}

vec4 to_clip(vec3 p) {
    float w = shrink(p);
    vec2 pixel = CENTER * w + vec2(dot(p - TARGET, RIGHT), -dot(p - TARGET, UP)) * FOCAL;
    return vec4((pixel / TARGET_SIZE * 2.0 - w) * vec2(1.0, -1.0), w - 2.0 * NEAR, w);
}

// Cut the segment ab to its part in front of the eye. False if there is none.
bool clip_to_near(inout vec3 a, inout vec3 b) {
    float wa = shrink(a), wb = shrink(b);
    vec3 crossing = mix(a, b, (NEAR - wa) / (wb - wa));
    if (wa < NEAR) a = crossing;
    if (wb < NEAR) b = crossing;
    return max(wa, wb) >= NEAR;
}
