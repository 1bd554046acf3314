"""The only package that calls OpenGL.

A `Context` is entered, and everything else happens inside it. `objects` wraps what lives on the
GPU, and `target` what is drawn into. Data flows one way: a pass makes a `TableTexture` from a
frozen mark once, and after that only uniforms change until the mark itself is replaced.

Importing this package loads no GL library; its modules do.
"""
