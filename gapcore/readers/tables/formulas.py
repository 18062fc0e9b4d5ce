"""Text that a spreadsheet would take for a formula, and undoing the guard against that."""

import pandas as pd

# Text that already starts with apostrophes gets one more, so that the guard can be undone exactly.
FORMULA_START = r"'*(?:\s*[=+\-@＝＋－＠]|[\t\r])"


def unguarded(cells: pd.Series) -> pd.Series:
    """Text as it was before it was kept from becoming a formula or a number."""
    if not cells.str.startswith(("'", '="')).any():
        return cells
    cells = cells.str.replace(r'^="([^"]*)"$', r"\1", regex=True)
    return cells.str.replace(f"^'({FORMULA_START})", r"\1", regex=True)
