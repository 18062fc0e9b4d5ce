"""Named areas: the presets, and the neighbourhoods of city folders."""
