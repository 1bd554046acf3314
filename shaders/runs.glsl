// The colour of a level, by bisecting its stack's runs. `color` is that of the first.

uniform usampler2D u_runs;  // first level, colour

uint run_color(ivec2 runs, uint level, uint color) {
    int low = runs.x, high = runs.x + runs.y;
    while (high - low > 1) {
        int middle = (low + high) >> 1;
        uvec2 run = texelFetch(u_runs, cell(middle), 0).xy;
        if (run.x <= level) {
            low = middle;
            color = run.y;
        } else {
            high = middle;
        }
    }
    return color;
}
