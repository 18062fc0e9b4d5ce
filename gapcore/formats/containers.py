"""What an instance knows of single containers: the city's identifiers, and other fractions."""

import json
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
            {"site": each.site, "bin": each.bin, "labels": dict(each.labels)}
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
            "containers": tuple(
                Container(
                    str(each["site"]),
                    str(each["bin"]),
                    {name: str(label) for name, label in each["labels"].items()},
                )
                for each in data.get("containers", ())
            ),
            "other_containers": tuple(map(_other_container, data.get("other_fractions", ()))),
        }
    except WRONG_SHAPE as error:
        raise damaged(upload.name) from error


def _other_container(entry: dict[str, Any]) -> OtherContainer:
    lon, lat = positions_of([[entry["lon"], entry["lat"]]])[0].tolist()
    return OtherContainer(lon, lat, str(entry["fraction"]), str(entry.get("site", "")))
