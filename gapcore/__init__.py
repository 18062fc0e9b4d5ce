"""Decide where a city's communal waste bins go."""
