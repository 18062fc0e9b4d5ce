"""Overpass, Nominatim and city portals: the only network access."""
