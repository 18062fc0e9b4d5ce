"""From OpenStreetMap or a city's own files to an instance."""
