"""Which of OpenStreetMap's features are communal containers, and for which fractions."""

from collections.abc import Mapping

AMENITIES = ("waste_disposal", "recycling")

# The values of `waste`, and the endings of `recycling:*` keys.
_MATERIALS = {
    "general": {"waste", "trash", "household", "mixed", "general", "residual", "rubbish"},
    "organic": {"organic", "food_waste", "green_waste", "garden_waste"},
    "paper": {"paper", "cardboard", "newspaper", "magazines", "paper_packaging"},
    "packaging": {
        *("plastic", "plastic_packaging", "plastic_bottles", "pet", "pmd"),
        *("cans", "beverage_cartons", "metal_packaging"),
    },
    "glass": {"glass", "glass_bottles"},
    "textiles": {"clothes", "shoes", "textiles"},
}


def fractions_of(tags: Mapping[str, str]) -> tuple[str, ...]:
    """Return the fractions of a public container; none for a litter bin or a recycling centre."""
    amenity = tags.get("amenity")
    closed = tags.get("access") in ("no", "private") or tags.get("recycling_type") == "centre"
    if closed or amenity not in AMENITIES:
        return ()
    materials = {
        key.removeprefix("recycling:").lower()
        for key, value in tags.items()
        if key.startswith("recycling:") and value in ("yes", "only")
    }
    if amenity == "waste_disposal":
        stated = {kind.strip() for kind in tags.get("waste", "trash").split(";")}
        # One skip that takes household waste takes the rest mixed with it.
        materials |= stated & _MATERIALS["general"] or stated
    return tuple(fraction for fraction, names in _MATERIALS.items() if names & materials)
