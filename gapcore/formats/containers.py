"""What an instance knows of single containers: their identifiers and sizes, and other fractions."""

import json
import math
from dataclasses import asdict
from typing import Any

from gapcore.formats.geojson import WRONG_SHAPE, positions_of
from gapcore.model import Container, Instance, OtherContainer
from gapcore.readers.archive import damaged, decompress
from gapcore.readers.text import parse_json
from gapcore.readers.upload import Upload


def containers_json(instance: Instance) -> str:
    # JSON, so that an identifier such as 007 stays as the city wrote it.
    data = {
        "containers": [
            {key: value for key, value in vars(each).items() if value}
            | {"bin": each.bin, "labels": dict(each.labels)}
            for each in instance.containers
        ],
        "other_fractions": [asdict(each) for each in instance.other_containers],
    }
    return json.dumps(data, ensure_ascii=False) + "\n"


def read_containers(upload: Upload) -> dict[str, Any]:
    """Return the fields of `Instance` that the file gives."""
    data = parse_json(decompress(upload))
    try:
        return {
            "containers": tuple(map(_container, data.get("containers", ()))),
            "other_containers": tuple(map(_other_container, data.get("other_fractions", ()))),
        }
    except WRONG_SHAPE as error:
        raise damaged(upload.name) from error


def _container(entry: dict[str, Any]) -> Container:
    return Container(
        str(entry["site"]),
        str(entry["bin"]),
        {name: str(label) for name, label in entry["labels"].items()},
        stated_m3=_size_m3(entry.get("stated_m3")) or None,
        nominal=bool(entry.get("nominal")),
        neighbour_m3=_size_m3(entry.get("neighbour_m3")),
    )


def _size_m3(value: Any) -> float:
    if not 0 <= (value or 0) < math.inf:
        raise ValueError("a size must be a number of 0 or more")
    return float(value or 0)


def _other_container(entry: dict[str, Any]) -> OtherContainer:
    lon, lat = positions_of([[entry["lon"], entry["lat"]]])[0].tolist()
    return OtherContainer(lon, lat, str(entry["fraction"]), str(entry.get("site", "")))
