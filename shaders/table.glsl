// Tables are 2D textures, filled row by row (see renderer/gl/objects.py).

ivec2 cell(int index) { return ivec2(index & 4095, index >> 12); }
