"""An instance as a folder of files."""

import contextlib
import zlib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from gapcore.atomic import cannot_write, write_atomically
from gapcore.errors import GapError
from gapcore.formats import instance_json, instance_tables
from gapcore.formats.catalogue import catalogue_csv, read_catalogue
from gapcore.formats.containers import containers_json, read_containers
from gapcore.formats.plan import current_csv, read_plan
from gapcore.formats.roads import read_roads, roads_json
from gapcore.formats.tables import Unedited
from gapcore.messages import msg, plural
from gapcore.model import Assumptions, Instance, Note
from gapcore.readers.archive import unzip, zip_names, zipped
from gapcore.readers.upload import Upload, cannot_read

_REQUIRED = ("generators.csv", "sites.csv", "distances.csv", "bins.csv")
_OPTIONAL = (
    "instance.json",
    "current.csv",
    "boundary.geojson",
    "streets.geojson",
    "homes.csv",
    "neighbours.csv",
    "roads.geojson",
    "containers.json",
)
# Holds the whole new instance while the folder's files are being replaced one by one.
_JOURNAL = ".unfinished-save.zip"


def read_instance(folder: Path) -> Instance:
    """Read an instance folder. Its files may be gzipped, and named in any letter case."""
    if not folder.is_dir():
        raise GapError(msg("There is no instance folder at {path}.", path=str(folder)))
    if (folder / _JOURNAL).exists():
        journal = Upload.from_path(folder / _JOURNAL)
        files = unzip(journal, zip_names(journal))
    else:
        files = {path.name: Upload.from_path(path).content for path in _own_files(folder)}
    return instance_from_files(files, folder.resolve().name)


def write_instance(instance: Instance, folder: Path) -> None:
    """Write an instance folder. If killed, it leaves the earlier instance or the new one."""
    files = instance_to_files(instance)
    earlier = _own_files(folder) if folder.is_dir() else []
    names = {_standard_name(path.name) for path in earlier}
    if (
        names
        and not {"generators.csv", "distances.csv"} & names
        and not (folder / _JOURNAL).exists()
    ):
        raise GapError(
            msg(
                "{path} is not an instance, and saving one there would replace its {names}. "
                "Choose another folder.",
                path=str(folder),
                names=[path.name for path in earlier],
            )
        )
    write_atomically(folder / _JOURNAL, zipped(files))
    # Other programs know nothing of the journal: for them a required file is missing until the end.
    for path in sorted(earlier, key=lambda path: _standard_name(path.name) not in _REQUIRED):
        _remove(path)
    for name in sorted(files, key=lambda name: name in _REQUIRED):
        write_atomically(folder / name, files[name])
    _remove(folder / _JOURNAL)


def instance_to_files(instance: Instance) -> dict[str, bytes]:
    files = {
        "generators.csv": instance_tables.generators_csv(instance.generators),
        "sites.csv": instance_tables.sites_csv(instance.sites),
        "distances.csv": instance_tables.distances_csv(instance),
        "bins.csv": catalogue_csv(instance.bins),
    }
    if instance.today is not None:
        files["current.csv"] = current_csv(instance, instance.today)
    if instance.boundary is not None:
        files["boundary.geojson"] = instance_json.boundary_json(instance.boundary)
    if instance.streets is not None:
        files["streets.geojson"] = instance_json.streets_json(instance.streets, instance.generators)
    if instance.homes is not None:
        files["homes.csv"] = instance_tables.homes_csv(instance.homes, instance.generators)
    if len(instance.neighbours):
        files["neighbours.csv"] = instance_tables.neighbours_csv(
            instance.neighbours, instance.sites
        )
    if instance.roads is not None:
        files["roads.geojson"] = roads_json(instance.roads)
    if instance.containers or instance.other_containers:
        files["containers.json"] = containers_json(instance)
    saved = {name: text.encode(errors="replace") for name, text in files.items()}
    checksums = {name: _checksum(saved[name]) for name in saved if name.endswith(".csv")}
    description = instance_json.description_json(instance, checksums)
    return {"instance.json": description.encode(errors="replace"), **saved}


def instance_from_files(
    files: Mapping[str, bytes], name: str = "", *, unedited: bool = False
) -> Instance:
    """Return the instance in these files. `name` is used if they give none.

    A table is read exactly as written if its checksum matches, and tolerantly if not. The first
    release saved no checksums: `unedited` says that nobody edits such files, as in a project.
    """
    uploads = _uploads(files)
    # First, since a newer format may be why the other files look wrong.
    description: dict[str, Any] = {"name": name, "assumptions": Assumptions()}
    if "instance.json" in uploads:
        description |= instance_json.read_description(uploads["instance.json"])
    if missing := [file for file in _REQUIRED if file not in uploads]:
        raise GapError(msg("This instance lacks these files: {missing}.", missing=missing))
    exact = {file: Unedited(upload.name, upload.content) for file, upload in uploads.items()}
    if (checksums := description.pop("checksums", None)) is not None:
        same = {f: each for f, each in exact.items() if checksums.get(f) == _checksum(each.content)}
        return _instance(uploads | same, description)
    first, second = (exact, uploads) if unedited else (uploads, exact)
    try:
        return _instance(first, description)
    except GapError:
        if "instance.json" in uploads:
            with contextlib.suppress(GapError):
                return _instance(second, description)
        raise


def _instance(uploads: Mapping[str, Upload], described: Mapping[str, Any]) -> Instance:
    description = dict(described)
    generators = instance_tables.read_generators(uploads["generators.csv"])
    sites = instance_tables.read_sites(uploads["sites.csv"])
    distances = instance_tables.read_distances(uploads["distances.csv"], generators, sites)
    bins = read_catalogue(uploads["bins.csv"])
    if "neighbours.csv" in uploads:
        description["neighbours"] = instance_tables.read_neighbours(
            uploads["neighbours.csv"], sites
        )
    if "roads.geojson" in uploads:
        description["roads"] = read_roads(uploads["roads.geojson"])
    if "containers.json" in uploads:
        description |= read_containers(uploads["containers.json"])
    instance = Instance(generators, sites, distances, bins, **description)
    if "reach_m" not in description:
        reach_m = distances.metres.max(initial=instance.assumptions.max_walk_m)
        instance = replace(instance, reach_m=float(reach_m))
    today, boundary, streets, homes = (uploads.get(file) for file in _OPTIONAL[1:5])
    return replace(
        _without_stale_containers(instance),
        today=read_plan(today, instance) if today else None,
        boundary=instance_json.read_outline(boundary) if boundary else None,
        streets=instance_json.read_streets(streets, generators) if streets else None,
        homes=instance_tables.read_homes(homes, generators) if homes else None,
    )


def _without_stale_containers(instance: Instance) -> Instance:
    """Forget the containers whose site or bin type somebody has since removed from the tables."""
    sites, bins = instance.sites.rows, ("", *instance.bins.names)
    kept = tuple(each for each in instance.containers if each.site in sites and each.bin in bins)
    others = tuple(
        each if each.site in sites else replace(each, site="") for each in instance.other_containers
    )
    notes = instance.notes
    if stale := len(instance.containers) - len(kept):
        forgotten = plural(
            "containers.json lists {count:,} container at a site or of a type that the instance "
            "lacks. Its identifiers were left out.",
            "containers.json lists {count:,} containers at a site or of a type that the instance "
            "lacks. Their identifiers were left out.",
            stale,
        )
        notes += (Note(forgotten, warning=True),)
    return replace(instance, containers=kept, other_containers=others, notes=notes)


def _checksum(content: bytes) -> str:
    return f"{zlib.crc32(content):08x}"


def _standard_name(name: str) -> str:
    return name.lower().removesuffix(".gz")


def _uploads(files: Mapping[str, bytes]) -> dict[str, Upload]:
    uploads: dict[str, Upload] = {}
    for name, content in files.items():
        standard = _standard_name(name)
        if standard in uploads:
            raise GapError(
                msg(
                    "This instance has both {first} and {second}. Remove one.",
                    first=uploads[standard].name,
                    second=name,
                )
            )
        uploads[standard] = Upload(name, content)
    return uploads


def _own_files(folder: Path) -> list[Path]:
    try:
        return sorted(
            p for p in folder.iterdir() if _standard_name(p.name) in _REQUIRED + _OPTIONAL
        )
    except OSError as error:
        raise cannot_read(folder, error) from error


def _remove(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from error
