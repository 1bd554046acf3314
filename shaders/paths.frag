uniform vec3 u_color;
uniform float u_half_width;
in float v_across;
in vec2 v_offset;
out vec4 o_color;

void main() {
#ifdef DISCS
    float away = length(v_offset);
#else
    float away = abs(v_across);
#endif
    float cover = clamp(u_half_width + 0.5 - away, 0.0, min(1.0, 2.0 * u_half_width));
    o_color = vec4(u_color, 1.0) * cover;
}
