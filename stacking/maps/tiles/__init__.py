"""Basemaps that come in Web Mercator tiles, vector or raster, from the network or from files.

    address -> a store (local, remote) -> loading -> decoding -> vector, raster, names -> Scenery

`basemap.Tiles` joins these up, and `panes` says which tiles a sight needs.
"""
