"""The look that OpenGL and vector output share.

Every constant here is also a `#define` of the same name in every shader, so each must be a float
or a tuple of two to four floats. Colours run from 0 to 1, and pixels are logical ones unless a
constant says otherwise.
"""

NEAR = 0.02
"""Points that `Projection.shrink` puts below this are behind the eye."""

LIGHT = (-0.45, 0.5, 0.74)
"""The direction of the light: right, up and towards the viewer."""
AMBIENT = 0.66
"""The share of its colour that a surface has when it is edge on to the light."""
DIFFUSE = 0.42
"""The share that is added when the surface faces the light."""
GLOSS_BROAD = 0.1
"""The white in a highlight that goes with the 8th power of the cosine with the light."""
GLOSS_SHARP = 0.14
"""The white in a highlight that goes with the 16th power."""

HILL_LIGHT = (-0.29, 0.16, 0.12)
"""The light on a crowd's hillsides, along the same axes. Its length is the most that it adds."""
SHADE = 0.34
"""The share of its light that a stack loses deep among its neighbours."""
SHADE_DEPTH = 6.0
"""How many radii below the tops of its neighbours that is."""
GAINS = (0.6, 1.35)
"""The least and the most that a crowd multiplies a colour by."""

GROOVE = 0.3
"""The share of its light that a wall loses where two tubes meet."""
GROOVES_FROM = (1.8, 2.5)
"""Grooves fade in as tubes go from the first to the second of these many output pixels apart."""
TUBE_EDGE = 0.22
"""The share of its light that the outline of a wall's top or bottom tube loses."""

CUT_COLOR = (0.1, 0.1, 0.1)
"""The top of a stack that is cut short."""
SHADOW_COLOR = (0.08, 0.1, 0.14)
LEAST_RADIUS = 0.6
"""No dot or tube is drawn with a smaller radius than this, in pixels of the output."""
BAR_GAP_FROM = 4.0
"""Bars wider than this many pixels of the output are parted from their neighbours."""

DASHES = 48.0
"""A flat line of several colours goes through them all in this many pixels."""
HEAVY_LINE_OPACITY = 0.9
"""The opacity of the heaviest flat line, which is also twice as wide as a single one."""
HEAVY_LINE_LEVELS = 30.0
"""A flat line needs at least this many levels to be drawn as the heaviest."""
SELECTED_LINE_OPACITY = 0.6
"""The least opacity of a selected flat line."""
SELECTED_LINE_WIDENING = 0.4
"""The pixels that are added to the width of a selected flat line."""
