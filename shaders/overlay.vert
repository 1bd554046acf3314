// Text, rules, boxes and discs, already laid out in pixels.

layout(location = 0) in vec4 a_place;  // pixel, then texel of the text atlas
layout(location = 1) in vec4 a_shape;  // offset from the shape's spine, its radius, is it text
layout(location = 2) in vec4 a_color;
uniform vec2 u_size;
out vec2 v_texel;
out vec4 v_shape;
out vec4 v_color;

void main() {
    v_texel = a_place.zw;
    v_shape = a_shape;
    v_color = vec4(a_color.rgb * a_color.a, a_color.a);
    gl_Position = vec4((a_place.xy / u_size * 2.0 - 1.0) * vec2(1.0, -1.0), 0.0, 1.0);
}
