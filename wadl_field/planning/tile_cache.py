"""Solved tile shapes, in memory and on disk. A damaged or read-only cache only costs time."""

import hashlib
import json
from pathlib import Path

from solvers.tiles.shape import TileShape
from wadl_field.errors import WriteError
from wadl_field.files import cache_folder, write_atomic

# Change this when the tile solver would give other loops, or warm and cold plans would differ.
GENERATION = "tiles-1"

_memory: dict[Path, list[int]] = {}


class TileCache:
    """The loop of each tile shape that has been solved before, by a hash of the shape."""

    def __init__(self) -> None:
        self.folder = cache_folder() / GENERATION
        self.damaged = 0
        self.writable = True

    def _path(self, shape: TileShape) -> Path:
        return self.folder / f"{hashlib.sha256(json.dumps(shape).encode()).hexdigest()[:32]}.json"

    def get(self, shape: TileShape) -> list[int] | None:
        path = self._path(shape)
        if path not in _memory:
            try:
                walk = json.loads(path.read_bytes())
            except OSError:
                return None
            except (ValueError, RecursionError):
                walk = None
            if not _is_walk(walk) or not shape.is_loop(walk):
                self.damaged += 1
                return None
            _memory[path] = walk
        return _memory[path]

    def put(self, shape: TileShape, walk: list[int]) -> None:
        path = self._path(shape)
        _memory[path] = walk
        if self.writable:
            try:
                write_atomic(path, json.dumps(walk))
            except WriteError:
                self.writable = False

    def warnings(self) -> list[str]:
        notes = []
        if self.damaged:
            notes.append(f"{self.damaged} damaged entries of the tile cache were solved again.")
        if not self.writable:
            notes.append(
                "The tile cache cannot be written, so tiles will be solved again next time. "
                "Set WADL_FIELD_CACHE to a folder that you may write to."
            )
        return notes


def _is_walk(value: object) -> bool:
    return isinstance(value, list) and all(type(cell) is int for cell in value)
