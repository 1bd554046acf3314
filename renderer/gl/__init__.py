"""The only package that calls OpenGL.

A `Context` is entered, and everything else happens inside it. `objects` wraps what lives on the
GPU, and `state` the switches and draw calls. Data flows one way: a pass makes a `TableTexture` from a
frozen mark once, and after that only uniforms change until the mark itself is replaced.

Importing this package loads no GL library; its modules do.
"""
