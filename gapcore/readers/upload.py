"""A file's name and bytes, whether it was uploaded or named on the command line."""

from dataclasses import dataclass, field
from pathlib import Path

from gapcore.errors import GapError
from gapcore.messages import msg

MAX_UPLOAD_MB = 200


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes = field(repr=False)

    @classmethod
    def from_path(cls, path: Path) -> "Upload":
        try:
            check_bytes(path.name, path.stat().st_size, MAX_UPLOAD_MB)
            return cls(path.name, path.read_bytes())
        except OSError as error:
            raise cannot_read(path, error) from error


def cannot_read(path: Path, error: OSError) -> GapError:
    return GapError(msg("Cannot read {path}: {reason}.", path=str(path), reason=error.strerror))


def check_bytes(name: str, size: int, limit_mb: int) -> None:
    if size > limit_mb * 2**20:
        raise GapError(
            msg(
                "{name} is larger than {limit} MB. Cut it down to your area first.",
                name=name,
                limit=limit_mb,
            )
        )
