"""Where gestures come from: the window, its console, and notebooks."""
