// One quad per item. Quads are instanced in batches, since drivers pay for each GL instance.

uniform int u_items;

#ifdef POINTS
int item() { return gl_VertexID; }
#else
int item() { return gl_InstanceID * QUADS_PER_BATCH + (gl_VertexID >> 2); }
#endif

// x is 0 or 1 along the quad, and y is -1 or 1 across it.
vec2 corner() { return vec2(float(gl_VertexID & 1), float(gl_VertexID & 2) - 1.0); }

// This corner of the rectangle that reaches `margin` pixels past the segment ab.
vec2 around(vec2 a, vec2 b, vec2 margin) {
    vec2 along = b - a;
    float len = length(along);
    along = len > 1e-3 ? along / len : vec2(0.0, 1.0);
    vec2 c = corner();
    return mix(a, b, c.x) + along * (2.0 * c.x - 1.0) * margin.x
        + vec2(-along.y, along.x) * c.y * margin.y;
}
