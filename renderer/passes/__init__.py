"""One module for each kind of thing drawn. `renderer.painter` calls them in order."""
