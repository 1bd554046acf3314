uniform sampler2D u_atlas;
in vec2 v_texel;
in vec4 v_shape;
in vec4 v_color;
out vec4 o_color;

void main() {
    float shape = clamp(v_shape.z + 0.5 - length(v_shape.xy), 0.0, 1.0);
    float glyph = texelFetch(u_atlas, ivec2(v_texel), 0).r;
    o_color = v_color * mix(shape, glyph, v_shape.w);
}
