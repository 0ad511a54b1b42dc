"""Reading a site file."""

import csv
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import tomlkit
from pydantic import ValidationError

from wadl_field.errors import InputError
from wadl_field.site.model import Site
from wadl_field.site.settings import Camera, Survey


def read_document(path: Path) -> tomlkit.TOMLDocument:
    try:
        return tomlkit.parse(path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {error}") from error


def load_site(path: Path, overrides: Sequence[str] = ()) -> Site:
    return resolve_site(_overridden(read_document(path).unwrap(), overrides), path)


def with_overrides(site: Site, overrides: Sequence[str]) -> Site:
    return Site.model_validate(_overridden(site.model_dump(), overrides))


def _overridden(data: dict, overrides: Sequence[str]) -> dict:
    for override in overrides:
        name, _, text = override.partition("=")
        table, _, key = name.partition(".")
        try:
            value = tomllib.loads(f"v = {text}")["v"]
        except ValueError:
            value = text
        data.setdefault(table, {})[key] = value
    return data


def _points(file: Path) -> list[tuple[float, float]]:
    rows = list(csv.reader(file.read_text(encoding="utf-8-sig").splitlines()))
    head = [cell.lower()[:3] for cell in rows[0]]
    lat, lon = head.index("lat"), head.index("lon")
    return list(dict.fromkeys((float(r[lat]), float(r[lon])) for r in rows[1:] if r))


def _shape(entry: Mapping, name: str, folder: Path) -> dict[str, Any]:
    rest = {k: v for k, v in entry.items() if k not in ("file", "points", "holes")}
    points = _points(folder / entry["file"]) if "file" in entry else entry["points"]
    return {"name": name, **rest, "outlines": [{"points": points, "holes": entry.get("holes", ())}]}


def resolve_site(data: Mapping, path: Path) -> Site:
    try:
        return _resolve(dict(data), path)
    except (ValidationError, OSError, KeyError, ValueError) as error:
        raise InputError(f"{path}: {error}") from error


def _resolve(data: dict, path: Path) -> Site:
    data.pop("format", None)
    survey = Survey.model_validate(data.get("survey", {}))
    camera = Camera.model_validate(data["camera"]) if "camera" in data else None
    footprint_m = camera.footprint_m(survey.altitude_m) if camera else 0
    inherited = {
        "spacing_m": survey.spacing_m or footprint_m * (1 - survey.overlap),
        "altitude_m": survey.altitude_m,
        "angle_deg": survey.angle_deg,
        "margin_m": footprint_m / 2 if survey.margin_m == "footprint" else survey.margin_m,
    }
    for key, field in (("area", "areas"), ("no_fly", "no_fly"), ("slow_zone", "slow_zones")):
        entries = enumerate(data.pop(key, []), 1)
        data[field] = [_shape(entry, f"{key} {n}", path.parent) for n, entry in entries]
    data["areas"] = [inherited | area for area in data["areas"]]
    for key in ("home", "gate"):
        data[f"{key}s"] = [{"name": f"{key} {n}", **e} for n, e in enumerate(data.pop(key, []), 1)]
    if "boundary" in data:
        data["boundary"] = _shape(data["boundary"], "boundary", path.parent)
    if survey.terrain:
        terrain = str((path.parent / survey.terrain).resolve())
        data["survey"] = survey.model_copy(update={"terrain": terrain})
    return Site.model_validate({"name": path.stem, **data})
