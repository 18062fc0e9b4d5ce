"""A table of the study, which is both a CSV file and a part of the report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from gapcore.formats.csv import to_csv
from gapcore.messages import Message, Text, msg, render
from gapcore.reports.tables import DEMAND_TITLES, TextTable
from gapcore.research.paper.cases import Case


@dataclass(frozen=True)
class Column:
    key: str  # the CSV header, the same in every language
    title: Text = field(default="", compare=False)
    spec: str = ""  # how the report formats a number; "" for a column of text


Row = Mapping[Column, Any]

AREA = Column("area", msg("Area"))
DEMAND = Column("demand", msg("Demand"))
METHOD = Column("method", msg("Method"))


def case_cells(case: Case) -> Row:
    return {AREA: case.area, DEMAND: DEMAND_TITLES[case.demand]}


@dataclass(frozen=True)
class Sheet:
    """Every row has the same columns, text first. One with no title is left out of the report."""

    name: str
    rows: Sequence[Row]
    title: Text = ""
    caption: Text = ""

    def csv(self, language: str) -> bytes:
        def cell(value: Any) -> Any:
            if isinstance(value, bool):
                return int(value)
            return render(value, language) if isinstance(value, Message) else value

        header = [column.key for column in self.rows[0]]
        return to_csv(header, [[*map(cell, row.values())] for row in self.rows], language)

    def table(self) -> TextTable:
        return TextTable(
            [column.title for column in self.rows[0]],
            [[_shown(value, column.spec) for column, value in row.items()] for row in self.rows],
            text_columns=sum(not column.spec for column in self.rows[0]),
        )


def _shown(value: Any, spec: str) -> Text:
    if value is None:
        return "–"
    if isinstance(value, bool):
        return msg("Yes") if value else msg("No")
    return value if isinstance(value, Text) else Message(f"{{x:{spec}}}", {"x": value})
