"""Text that a spreadsheet would take for a formula, and undoing the guard against that."""

import pandas as pd

# Text that already has a guard's apostrophes or spaces gets one more, so that it can be undone.
FORMULA_START = r"'*(?:\s*[=+\-@＝＋－＠]|[\t\r])"
# An Excel that expects the other separator splits a cell there, whatever the quotes.
INNER_FORMULA = r" *[=+@-][^;,\t]*[(|!]"


def unguarded(cells: pd.Series) -> pd.Series:
    """Text as it was before it was kept from becoming a formula or a number."""
    if not cells.str.contains(rf"""^'|^="|[;,\t] {INNER_FORMULA}""").any():
        return cells
    cells = cells.str.replace(r'^="([^"]*)"$', r"\1", regex=True)
    cells = cells.str.replace(f"^'({FORMULA_START})", r"\1", regex=True)
    return cells.str.replace(rf"([;,\t]) ({INNER_FORMULA})", r"\1\2", regex=True)
