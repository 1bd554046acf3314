// A picture that the processor has drawn column by column: see renderer/passes/scan.

uniform sampler2D u_source;
uniform ivec2 u_corner;  // its top left pixel, in window coordinates
out vec4 o_color;

void main() {
    ivec2 at = ivec2(gl_FragCoord.xy);
    o_color = texelFetch(u_source, ivec2(u_corner.y - at.y, at.x - u_corner.x), 0);
}
