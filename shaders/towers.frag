// A whole tower of dots, ray-cast: see column.glsl. The cost follows pixels, not dots.

#include "stack.frag.glsl"

flat in vec4 v_frame;
flat in vec4 v_column;
flat in vec4 v_tilt;
flat in vec2 v_shade;

void main() {
    vec2 tilt = v_tilt.xy, pixel = v_frame.zw;
    float pitch = v_column.x, top = abs(v_column.y);
    Hit hit = hit_column((gl_FragCoord.xy - v_frame.xy) * pixel, tilt, pitch, top);

    float rise = dot(hit.normal.yz, tilt), z = hit.z + rise;
    float ahead = hit.normal.y * tilt.y - hit.normal.z * tilt.x;
    bool on_top = hit.z >= top;
    uint level = level_at(hit.steps, on_top);
    vec3 color = v_column.y < 0.0 && z > top - 0.5 ? CUT_COLOR : color_of(level);
    color = shaded(color, v_shade.x, v_shade.y + (top - hit.z) * SUNK_PER_HALF_HEIGHT);
    color = illuminated(color, smoothed(hit.normal, tilt, on_top ? 1e9 : pitch / pixel.y));
    // The foot is in the shade of the floor.
    color *= min(0.86 + 0.1 * (z - v_column.z) + float(TALLEST == 0.0), 1.0);
    float t = v_column.w + ahead * v_tilt.z - z * v_tilt.w;
    if (pitch < 2.0 * pixel.y && hit.z > 0.0 && !on_top) {
        // Ripples finer than the pixels would fray the edge, which is that of the cylinder.
        hit = Hit(vec3(hit.normal.x, 0.0, 0.0), hit.z, 0.0, hit.normal.x * hit.normal.x);
    }
    emit(color, level, t, cover_of(hit, pixel), layers_of(hit, tilt, pitch));
}
