// A ray against a column of unit spheres, in constant time however many there are.
//
// The spheres stand on the z axis, `pitch` apart from 0 to `top`. Slide a sphere along the axis,
// and the ray meets it soonest when it is level with the point where the ray enters the unit
// cylinder; further off, it only comes later. So the first sphere hit is one of the two beside
// that point.
//
//          ray \   .-.
//               \ (   )  <- upper
//        entry ->x >-<
//                 (   )  <- lower
//                  '-'

struct Hit {
    float t;      // along the ray
    float z;      // the centre of the sphere
    float steps;  // how many spheres lie below it
    vec3 miss;    // from that centre to the nearest point of the ray; longer than 1 is a miss
    float chord;  // the length of ray inside the cylinder
};

// `direction` has unit length.
Hit hit_column(vec3 origin, vec3 direction, float pitch, float top) {
    float slant = 1.0 / max(dot(direction.xy, direction.xy), 1e-12);
    float nearest = -dot(origin.xy, direction.xy) * slant;
    vec2 aside = origin.xy + nearest * direction.xy;
    float inside = sqrt(max(1.0 - dot(aside, aside), 0.0) * slant);
    float entry = clamp(origin.z + (nearest - inside) * direction.z, 0.0, top);

    vec2 steps = floor(entry / max(pitch, 1e-20)) + vec2(0.0, 1.0);
    vec2 z = min(steps * pitch, top);
    float closest = -dot(origin, direction);
    vec2 t = closest + z * direction.z;
    vec3 lower = origin + t.x * direction - vec3(0.0, 0.0, z.x);
    vec3 upper = origin + t.y * direction - vec3(0.0, 0.0, z.y);
    vec2 gap = vec2(dot(lower, lower), dot(upper, upper));
    t -= sqrt(max(1.0 - gap, 0.0));

    bool up = entry >= top || (max(gap.x, gap.y) < 1.0 ? t.y < t.x : gap.y < gap.x);
    return Hit(up ? t.y : t.x, up ? z.y : z.x, up ? steps.y : steps.x, up ? upper : lower,
               2.0 * inside);
}

// The share of a pixel that a hit covers. `pixel` is its size along each axis of the column.
float cover_of(Hit hit, vec3 pixel) {
    float miss = length(hit.miss);
    float blur = max(length(hit.miss * pixel), 1e-9) / max(miss, 1e-6);
    return clamp((1.0 - miss) / blur + 0.5, 0.0, 1.0);
}

// How many dots' worth of tower the ray goes through.
float layers_of(Hit hit, vec3 direction, float pitch, float top) {
    float through = min(hit.chord * abs(direction.z), direction.z < 0.0 ? hit.z : top - hit.z);
    return 1.0 + floor(through / max(pitch, 1e-20)) * min(0.5 * pitch, 1.0);
}
