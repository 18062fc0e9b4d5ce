"""The parts of the page "Your own city"."""
