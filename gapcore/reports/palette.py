"""The product's colours. Each set differs in lightness too, for colour-blind eyes."""

INK = "#1b2a38"
MUTED = "#5b6b7a"
GRID = "#dde3e9"
STREET = "#c4ccd4"
WHITE = "#ffffff"

PLAN = "#0b62a4"
PLAN_LIGHT = "#a3c3dd"
TODAY = "#d55e00"
EDITED = "#8e2468"
OUTSIDE = "#8c8c8c"
KEPT = "#7fb0d6"
ADDED = "#e69f00"
GOOD = "#007a5e"
BAD = "#b3261e"

WALK_BANDS = ("#56b4e9", "#f0c330", "#e07b00", "#8e2468")
CHANCE_BANDS = ("#56b4e9", "#f0c330", "#e07b00", "#7a1010")
SERIES = (
    *(PLAN, "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#8e2468", "#7a7a00", INK),
    *("#7b5cff", "#8c510a", "#00c2c7", "#8a8a8a"),
)


def tint(colour: str) -> str:
    """Two thirds of the way to white."""
    return "#" + bytes(170 + part // 3 for part in bytes.fromhex(colour[1:])).hex()
