"""Placing street names and task numbers on a printed map so that none covers another."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from gapcore.model import Instance
from gapcore.model.arrays import Floats

FONT_PX = 9.5
_LETTER_PX = 0.62 * FONT_PX  # wide enough for capitals
_CELL_PX = 3.0
_BESIDE_PX = 7.5  # from a street's axis to the middle of its name
_MOST_TRIES = 24
_MOST_BEND_PX = 4.0
_DIRECTIONS = np.radians([-45, 45, -135, 135, -90, 90, 0, 180, -20, 20, -160, 160])


@dataclass(frozen=True)
class Label:
    text: str
    x: float
    y: float
    angle_deg: float = 0.0


@dataclass
class Lettering:
    """A page on which each label takes up grid cells."""

    width: float
    height: float
    taken: set[tuple[int, int]] = field(default_factory=set)

    def reserve(self, centres: Floats) -> None:
        """Keep labels off these marks."""
        ring = np.array([(x, y) for x in (-2.5, 0, 2.5) for y in (-2.5, 0, 2.5)])
        self.taken |= _cells((centres[:, None] + ring).reshape(-1, 2))

    def street_names(self, points: Mapping[str, Floats], most: int | None = None) -> list[Label]:
        """Return a name beside each street that is straight and free enough, the longest first."""
        visible = {name: pixels[self._inside(pixels)] for name, pixels in points.items()}
        placed = (
            next(filter(self._claim, _along(name, visible[name])), None)
            for name in sorted(visible, key=lambda name: -len(visible[name]))
        )
        return list(itertools.islice(filter(None, placed), most))

    def number(self, text: str, point: Floats) -> Label:
        """Return a label as near to its point as there is room for. None is ever left out."""
        half_px = len(text) * _LETTER_PX / 2
        tries = [
            Label(text, point[0] + (gap + half_px) * np.cos(a), point[1] + (gap + 5) * np.sin(a))
            for gap in (6, 13, 22, 34, 50)
            for a in _DIRECTIONS
        ]
        return next(filter(self._claim, tries), tries[0])

    def _claim(self, label: Label) -> bool:
        angle, half_px = np.radians(label.angle_deg), len(label.text) * _LETTER_PX / 2 + 1
        along = np.linspace(-half_px, half_px, int(half_px) + 2)[:, None]
        across = np.linspace(-0.45, 0.45, 5) * FONT_PX
        x = label.x + along * np.cos(angle) - across * np.sin(angle)
        y = label.y + along * np.sin(angle) + across * np.cos(angle)
        covered = np.column_stack([x.ravel(), y.ravel()])
        if not self._inside(covered).all() or not self.taken.isdisjoint(cells := _cells(covered)):
            return False
        self.taken |= cells
        return True

    def _inside(self, pixels: Floats) -> np.ndarray:
        within = (pixels > 2) & (pixels < (self.width - 2, self.height - 2))
        return within[:, 0] & within[:, 1]


def street_points(instance: Instance) -> dict[str, Floats]:
    """Return (lon, lat) rows along each named street: its sites, if its lines have no names."""
    parts: dict[str, list[Floats]] = defaultdict(list)
    streets, sites = instance.streets, instance.sites
    if streets is not None and streets.names:
        for name, line in zip(streets.names, streets.lines, strict=True):
            parts[name] += [line, (line[1:] + line[:-1]) / 2]
    else:
        for name, lon, lat in zip(sites.street, sites.lon, sites.lat, strict=True):
            parts[name].append(np.array([(lon, lat)]))
    return {name: np.unique(np.vstack(rows), axis=0) for name, rows in parts.items() if name}


def _along(name: str, pixels: Floats) -> Iterator[Label]:
    """Yield the places for a name, from the middle of its street outwards."""
    if len(pixels) < 2:
        return
    half_px = len(name) * _LETTER_PX / 2
    central = np.linalg.norm(pixels - pixels.mean(axis=0), axis=1).argsort()
    for centre in pixels[central[:: len(central) // _MOST_TRIES + 1]]:
        away_px = np.linalg.norm(pixels - centre, axis=1)
        # At least three points, where they are far apart.
        near = pixels[away_px <= max(half_px + FONT_PX, np.sort(away_px)[:3].max())]
        middle = near.mean(axis=0)
        _, axes = np.linalg.eigh((near - middle).T @ (near - middle))
        across_px, along_px = np.ptp((near - middle) @ axes, axis=0)
        if along_px >= 1.2 * half_px and across_px <= 2 * _MOST_BEND_PX:
            angle_deg = (np.degrees(np.arctan2(axes[1, 1], axes[0, 1])) + 90) % 180 - 90
            for side in (1, -1):
                x, y = middle + side * _BESIDE_PX * axes[:, 0]
                yield Label(name, x, y, angle_deg)


def _cells(pixels: Floats) -> set[tuple[int, int]]:
    return {(x, y) for x, y in np.floor(pixels / _CELL_PX).astype(int).tolist()}
