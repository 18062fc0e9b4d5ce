"""Writing a file so that a killed process leaves the earlier one whole."""

import os
import secrets
from pathlib import Path

from gapcore.errors import GapError
from gapcore.messages import msg


def write_atomically(path: Path, content: bytes | str) -> None:
    draft = path.parent / f".{path.name}.{secrets.token_hex(4)}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as file:
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from error


def cannot_write(path: Path, error: OSError) -> GapError:
    return GapError(msg("Cannot write {path}: {reason}.", path=str(path), reason=error.strerror))
