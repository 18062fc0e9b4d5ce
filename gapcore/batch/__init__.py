"""Every neighbourhood of a city, in parallel."""
