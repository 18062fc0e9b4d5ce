"""The City page: where to start, and the best moves."""
