"""The best moves in a city: one ranked work order for many neighbourhoods. See docs/city.md."""
