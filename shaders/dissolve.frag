// An earlier frame, laid thinly over the present one.

uniform sampler2D u_source;
uniform ivec2 u_corner;  // the frame's lowest pixel in the window
uniform float u_share;
out vec4 o_color;

void main() { o_color = u_share * texelFetch(u_source, ivec2(gl_FragCoord.xy) - u_corner, 0); }
