// What the vertex shaders of all stacks share: finding this quad's stack and its colours.

#include "view.glsl"
#include "table.glsl"
#include "quad.glsl"
#include "dots.glsl"

uniform usampler2D u_order;  // stack, first level, level past the last, piece
uniform ivec2 u_walk;        // where in u_order to start, and which way to go
uniform sampler2D u_shape;   // two texels a stack: its ends on the floor; its height, bases, phase
uniform usampler2D u_paint;  // first run, number of runs, first colour
uniform uint u_first_id;

flat out uvec4 v_stack;  // id, first level, last level, colour
#ifdef MANY_RUNS
flat out ivec2 v_runs;
#endif

struct Stack {
    int index;
    uint piece;    // which part of it, where it is drawn in several
    vec4 ends;
    vec2 bases;    // the levels that lie under each end
    float count;   // its levels, or those of the stretch drawn
    float whole;   // the levels of the whole stack, uncut
    float height;  // in levels, and maybe fractional
    float low;     // the first and last dots to draw, in pitches above the lowest
    float high;
    float phase;   // how far through its colours a flat line starts
    bool cut;
    ivec2 runs;
};

Stack this_stack() {
    uvec4 entry = texelFetch(u_order, cell(u_walk.x + u_walk.y * min(item(), u_items - 1)), 0);
    int index = int(entry.x);
    uvec4 paint = texelFetch(u_paint, cell(index), 0);
    vec4 rise = texelFetch(u_shape, cell(2 * index + 1), 0);
    uint stop = entry.z;

    Stack stack;
    stack.index = index;
    stack.piece = entry.w;
    stack.phase = rise.w;
    stack.ends = texelFetch(u_shape, cell(2 * index), 0);
    stack.runs = ivec2(paint.xy);
    stack.bases = rise.yz;
    stack.count = float(stop - entry.y);
    stack.whole = rise.x;
    stack.height = min(rise.x, TALLEST - rise.y);
    stack.high = max(min(float(stop), stack.height) - 1.0, 0.0);
    stack.low = min(float(entry.y), stack.high);
    stack.cut = TALLEST > 0.0 && rise.x > TALLEST && float(stop) >= TALLEST;
#ifdef FLAT
    uint last = stop - 1u;
#else
    uint last = TALLEST > 0.0 ? (stack.cut ? uint(ceil(TALLEST)) : stop) - 1u : entry.y;
#endif
    v_stack = uvec4(u_first_id + entry.x, entry.y, max(last, entry.y), paint.z);
#ifdef MANY_RUNS
    v_runs = ivec2(paint.xy);
#endif
    return stack;
}
