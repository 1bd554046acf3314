// The light on walls and arches.

// One tube, `below` half heights under the top one of a wall `top` tall.
vec3 tube_color(vec3 color, vec3 normal, float below, float top, vec2 shade) {
    color = shaded(color, shade.x, shade.y + below * SUNK_PER_HALF_HEIGHT);
    color = illuminated(color, normalize(normal + vec3(0.0, 0.0, 0.35)));
    // Darker towards the foot, so that walls of one colour stand clear of each other.
    return color * (1.0 - 0.18 * below / (top + 4.0));
}

// The light left near a tube's outline, which parts it from those behind. `aside` is 1 there.
float outlined(float aside) {
    float squared = min(aside * aside, 1.0);
    return 1.0 - TUBE_EDGE * squared * squared;
}

// The face of a wall. `sizes` are its pitch, its top and a pixel, in half heights.
vec3 wall_color(vec3 color, Hit hit, vec2 tilt, vec2 side, vec3 sizes, vec2 shade) {
    float pitch = max(sizes.x, 1e-20), top = sizes.y, apart = pitch * tilt.x / sizes.z;
    bool on_top = hit.z >= top;
    vec3 normal = smoothed(hit.normal, tilt, on_top ? 1e9 : apart);
    color = tube_color(color, vec3(normal.y * side, normal.z), top - hit.z, top, shade);

    // Tubes sunk deep into each other have hardly a ripple, so a groove is drawn where they meet.
    // It is a plain wave, which needs the fewest pixels.
    float rise = dot(hit.normal.yz, tilt);
    bool outer = (on_top && rise > 0.0) || (hit.z <= 0.0 && rise < 0.0);
    float groove = smoothstep(0.0, 0.5, abs(rise) / pitch);
    groove *= GROOVE * smoothstep(GROOVES_FROM.x, GROOVES_FROM.y, apart);
    return color * (outer ? outlined(hit.normal.y) : 1.0 - groove);
}
