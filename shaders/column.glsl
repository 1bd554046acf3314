// A ray against a column of unit spheres, in constant time however many there are.
//
// The spheres stand on an upright axis, `pitch` apart from 0 to `top`. Slide a sphere along the
// axis, and the ray meets it soonest when it is level with the point where the ray enters the unit
// cylinder; further off, it only comes later. So the first sphere hit is one of the two beside
// that point.
//
//          ray \   .-.
//               \ (   )  <- upper
//        entry ->x >-<
//                 (   )  <- lower
//                  '-'
//
// The rays to one column are parallel, so the sum is done in the plane of the picture. `at` is
// where a ray crosses that plane, from the centre of the first sphere, with y up. `tilt` is the
// cosine and sine of the angle by which the rays dip.

struct Hit {
    vec3 normal;  // right, up and towards the viewer; x and y reach past 1 on a miss
    float z;      // the centre of the sphere, along the axis
    float steps;  // how many spheres lie below it
    float gap;    // the ray's squared distance from the nearest centre
};

Hit hit_column(vec2 at, vec2 tilt, float pitch, float top) {
    float aside = at.x * at.x;
    float inside = sqrt(max(1.0 - aside, 0.0));
    float entry = clamp((at.y + inside * tilt.y) / max(tilt.x, 1e-6), 0.0, top);
    // From straight above, a ray that passes outside the spheres still belongs to the top one.
    entry = tilt.x < 0.02 ? top : entry;

    vec2 steps = floor(entry / max(pitch, 1e-20)) + vec2(0.0, 1.0);
    // Rounding must not leave the top sphere a hair below `top`, where it would not count as such.
    vec2 z = steps * pitch;
    z = mix(z, vec2(top), greaterThan(z, vec2(top - min(1e-6 * top, 0.25 * pitch))));
    vec2 y = at.y - z * tilt.x;
    vec2 gap = aside + y * y;
    vec2 bulge = sqrt(max(1.0 - gap, 0.0));
    vec2 nearness = bulge + z * tilt.y;

    bool up = entry >= top || (max(gap.x, gap.y) < 1.0 ? nearness.y > nearness.x : gap.y < gap.x);
    // Where one sphere's edge lies over the other, nothing shows through from behind.
    float least = min(gap.x, gap.y);
    return up ? Hit(vec3(at.x, y.y, bulge.y), z.y, steps.y, least)
              : Hit(vec3(at.x, y.x, bulge.x), z.x, steps.x, least);
}

// The share of a pixel that a hit covers. `pixel` is its width and height.
float cover_of(Hit hit, vec2 pixel) {
    vec2 slope = hit.normal.xy * pixel;
    return clamp(0.5 * (1.0 - hit.gap) * inversesqrt(dot(slope, slope) + 1e-12) + 0.5, 0.0, 1.0);
}

// How many dots' worth of column the ray goes through.
float layers_of(Hit hit, vec2 tilt, float pitch) {
    float chord = 2.0 * sqrt(max(1.0 - hit.normal.x * hit.normal.x, 0.0));
    float through = min(chord * tilt.y / max(tilt.x, 1e-6), hit.z);
    return 1.0 + floor(through / max(pitch, 1e-20) + 1e-3) * min(0.5 * pitch, 1.0);
}
