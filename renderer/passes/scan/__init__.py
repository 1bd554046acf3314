"""Crowds of towers and walls, drawn on the processor where OpenGL itself would be software.

A software driver sets up two triangles for each stack, on one thread, and then shades every pixel
of them, hidden or not. But stacks stand upright, so each column of pixels sees a slice of the
floor. Going through a column's stacks from the front, a pixel is *closed* as soon as nothing
further off can show in it, and costs no more. Columns are independent, so all cores share them.

    lanes    eight numbers as one, so that a block of pixels costs little more than one
    pieces   the stacks as records, made once for a scene; and where they fall in one frame
    column   the ray against a column of spheres, and its light: column.glsl and stack.frag.glsl
    pixels   one column of pixels, and how a fragment goes into it
    towers, walls   one piece in one column: their shaders' counterparts
    sweep    the loop over columns
    frame    when to scan, and laying the result on the GL target

The picture is that of the shaders, except in smoothed edges and in deep translucent layers, which
are here blended in their true order.
"""
