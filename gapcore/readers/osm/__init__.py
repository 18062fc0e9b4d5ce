"""OpenStreetMap, from a file or a download: both are read by the same code and the same rules."""
