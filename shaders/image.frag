uniform sampler2D u_image;  // premultiplied
in vec2 v_place;
out vec4 o_color;

void main() { o_color = texture(u_image, v_place); }
