uniform float u_strength;
in vec2 v_offset;
out vec4 o_color;

void main() {
    float near = max(1.0 - dot(v_offset, v_offset), 0.0);
    o_color = vec4(SHADOW_COLOR, 1.0) * (u_strength * near * near);
}
