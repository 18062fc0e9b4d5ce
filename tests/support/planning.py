"""A made-up town with everything that planning and reports show."""

from dataclasses import replace

import numpy as np

from gapcore.model import Container, Neighbours, OtherContainer, Plan, Roads, Streets
from tests.support.instances import DEGREES_PER_M, made_up, town

ROWS = ("21 DE SETIEMBRE", "Calle B", "Calle C", "Calle D", "Calle E")


def street_town(east_m=0):
    """`town` with roads, addresses and identifiers, and a neighbour and 100 people to the east."""
    plain = town()
    homes, sites = (
        np.column_stack([part.lon, part.lat]) / DEGREES_PER_M + [east_m, 0]
        for part in (plain.generators, plain.sites)
    )
    area = made_up(
        [*homes, (east_m + 385, 5), (east_m + 385, 245)],
        [*plain.generators.waste_m3, 0.6, 0.6],
        [*sites, (east_m + 480, 240)],
        space_m2=[*plain.sites.space_m2, 0],
        today=[*plain.today.counts, [0, 0, 0]],
        reach_m=500,
    )
    ends = [(k, k + 1) for k in range(35) if k % 7 < 6] + [(k, k + 7) for k in range(28)]
    lines = tuple((sites[list(pair)] * DEGREES_PER_M).round(7) for pair in ends)
    names = [ROWS[a // 7] if b == a + 1 else f"Avenida {a % 7}" for a, b in ends]
    return replace(
        area,
        generators=replace(area.generators, outside=np.arange(32) >= 30),
        sites=replace(
            area.sites,
            street=(*(ROWS[k // 7] for k in range(35)), ""),
            cross_streets=(*((f"Avenida {k % 7}", f"Avenida {k % 7 + 1}") for k in range(35)), ()),
            door=(*(str(100 + 10 * (k % 7)) for k in range(35)), ""),
        ),
        neighbours=Neighbours(np.array([35], dtype=np.int32), np.array([3.0]), np.array([1.0])),
        streets=Streets(
            lines,
            np.array([*range(30), *[-1] * 28], dtype=np.int32),
            np.zeros(len(lines), dtype=bool),
            tuple(names),
        ),
        roads=Roads(lines, np.zeros(len(lines), dtype=bool)),
        containers=tuple(
            Container(f"s{k}", "j3", {"container_id": f"00{k}", "circuit_id": "1-2"})
            for k in np.flatnonzero(plain.today.used)
        ),
        other_containers=(OtherContainer(*(sites[17] * DEGREES_PER_M).tolist(), "glass", "s17"),),
        credits=("Made-up data",),
    )


def moved(instance, *pairs):
    """Today's layout after moves of its usual bin between site rows; None adds or removes one."""
    counts = instance.today.counts.copy()
    column = counts.sum(axis=0).argmax()
    for pair in pairs:
        for row, sign in zip(pair, (-1, 1), strict=True):
            if row is not None:
                counts[row, column] += sign
    return Plan(counts)
