"""Work on a whole city: its survey, its best moves, and a plan for each neighbourhood."""
