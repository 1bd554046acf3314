// A tube's cross-section on screen, where the tube runs in the direction `along`.

// The direction square to the tube that points up the screen.
vec2 side_of(vec2 along) { return vec2(along.y, -along.x) * (along.x < 0.0 ? -1.0 : 1.0); }

// How far the tube's half height and its half width reach in that direction.
vec2 spans_of(vec2 side) {
    float upright = -side.y * UP.z;
    return vec2(HALF_HEIGHT * upright, RADIUS * sqrt(max(1.0 - upright * upright, 0.0)));
}
