// A whole tower of dots, ray-cast: see column.glsl. The cost follows pixels, not dots.

#include "stack.frag.glsl"
#include "column.glsl"

flat in vec4 v_lowest;
flat in vec4 v_column;

void main() {
    // Work in the space where the dots are unit spheres, and the first is at the origin.
    vec3 origin, direction, scale = v_column.xxy;
    this_ray(origin, direction);
    origin = (origin - v_lowest.xyz) * scale;
    direction *= scale;
    float per_step = inversesqrt(dot(direction, direction));
    direction *= per_step;

    float top = abs(v_column.z), pitch = PITCH * scale.z, pixel = v_lowest.w;
    Hit hit = hit_column(origin, direction, pitch, top);
    float t = hit.t * per_step;
    vec3 surface = origin + hit.t * direction;
    vec3 normal = surface - vec3(0.0, 0.0, hit.z);
    bool on_top = hit.z >= top;
    // Dots closer than a few pixels would shimmer, so their ripples are smoothed away.
    normal.z *= on_top ? 1.0 : clamp(PITCH / pixel * 0.5 - 0.75, 0.0, 1.0);

    uint level = level_at(hit.steps, on_top);
    vec3 color = v_column.z < 0.0 && surface.z > top - 0.5 ? vec3(0.1) : color_of(level);
    color = lit(color, normalize(normal * scale));
    // The foot is in the shade of the floor.
    color *= min(0.86 + 0.1 * (surface.z + v_column.w) + float(TALLEST == 0.0), 1.0);
    emit(color, level, t, cover_of(hit, pixel * scale), layers_of(hit, direction, pitch, top));
}
