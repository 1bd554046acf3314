uniform vec3 u_color;
uniform float u_half_width;
in float v_across;
out vec4 o_color;

void main() {
    float cover = clamp(u_half_width + 0.5 - abs(v_across), 0.0, min(1.0, 2.0 * u_half_width));
    o_color = vec4(u_color, 1.0) * cover;
}
