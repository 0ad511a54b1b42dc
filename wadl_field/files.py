"""Writing files so that a crash or a full disk leaves the old one whole."""

import os
import secrets
from contextlib import suppress
from pathlib import Path

from wadl_field.errors import WriteError


def write_atomic(path: Path, content: str | bytes) -> None:
    """Replace `path` in one step, making its folder if need be. Text is written as UTF-8."""
    data = content.encode("utf-8") if isinstance(content, str) else content
    draft = path.with_name(f".{path.name[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise WriteError(
            f"Cannot write {path}: {error.strerror or error}. Nothing there was changed. "
            "Free some space, or choose a folder that you may write to."
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()
