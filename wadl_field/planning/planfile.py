"""The plan file: versioned JSON that holds its own site, verified when saved and when read."""

import hashlib
import json
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from wadl_field.errors import InputError, NoPlanError
from wadl_field.planning.plan import Plan
from wadl_field.planning.verify import find_faults, summarise_faults, verify_plan
from wadl_field.site.terrain_files import terrain_is_unchanged, terrain_names, with_terrain_found

FORMAT = 1
MAX_BYTES = 200 * 2**20  # a plan of 250,000 points takes about a tenth
LINE_WIDTH = 240  # a waypoint fits on one line
REMEDY = "Use another copy of the file, or plan the site again."


def plan_file_text(plan: Plan, path: Path) -> str:
    """Verify a plan, and give the text of its file at a path.

    The same flights give the same bytes: the run's time and cache hits are left out.
    """
    verify_plan(plan, read_terrain=False)
    document = json.loads(plan.model_dump_json())
    document["statistics"] |= {"seconds": 0.0, "tiles_solved": 0}
    if files := plan.site.survey.terrain_files:
        names = [_relative(Path(file), path.resolve().parent) for file in files]
        document["site"]["survey"]["terrain"] = plan.site.survey.with_terrain_files(names).terrain
    document["checksum"] = _checksum(document)
    return _lay_out(document) + "\n"


def _relative(file: Path, folder: Path) -> str:
    return (file.relative_to(folder) if file.is_relative_to(folder) else file).as_posix()


def load_plan(path: Path) -> Plan:
    """Read a plan file and verify it.

    An unedited plan opens whatever has become of its elevation files: exporting reads those.
    """
    document = _read_document(path)
    checksum = document.pop("checksum", None)
    plan = _validate(document, path)
    plan = plan.model_copy(update={"site": with_terrain_found(plan.site, path.resolve().parent)})
    is_edited = bool(plan.site.survey.terrain) and checksum != _checksum(document)
    if faults := find_faults(plan, read_terrain=is_edited):
        raise NoPlanError(
            f"{path} breaks its site's limits and must not be flown:\n"
            f"{summarise_faults(faults)}\n{REMEDY}"
        )
    if is_edited and not terrain_is_unchanged(plan.site):
        raise InputError(
            f"{path} was changed after it was saved, and its heights cannot be checked without "
            f"the elevation file {terrain_names(plan.site)}. Put that file beside the plan, "
            "or use an unchanged copy of the plan."
        )
    return plan


def _read_document(path: Path) -> dict[str, Any]:
    document = _read_json(path)
    if not isinstance(document, dict) or type(version := document.get("format")) is not int:
        raise InputError(
            f"{path} is not a wadl-field plan. Give a site file (.toml), "
            "or the .plan.json file that planning wrote beside it."
        )
    if version > FORMAT:
        raise InputError(
            f"{path} is a plan of format {version}, and this wadl-field reads up to format "
            f"{FORMAT}. Open it with a newer wadl-field, or plan the site again with this one."
        )
    return document


def _read_json(path: Path) -> object:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path} is over {MAX_BYTES >> 20} MB, too large to be a plan.")
        content = path.read_bytes()
    except OSError as error:
        raise InputError(
            f"Cannot read the plan {path}: {error.strerror or error}. "
            "Check the path, or plan the site first."
        ) from error
    if not content.strip(b"\0 \t\r\n"):
        raise InputError(f"{path} is empty. {REMEDY}")
    try:
        return json.loads(content)
    except json.JSONDecodeError as error:
        if not error.doc.lstrip().startswith("{"):
            return None
        is_cut = error.doc.count("{") > error.doc.count("}")
        cause = "is cut short" if is_cut else f"is damaged at line {error.lineno} ({error.msg})"
        raise InputError(f"{path} {cause}. {REMEDY}") from error
    except UnicodeDecodeError as error:
        raise InputError(f"{path} is cut short, or is not UTF-8 text. {REMEDY}") from error
    except (ValueError, RecursionError):
        return None


def _validate(document: dict[str, Any], path: Path) -> Plan:
    try:
        return Plan.model_validate(document)
    except ValidationError as error:
        first = error.errors()[0]
        place = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in first["loc"])
        cause = first["msg"]
        if first["type"] == "extra_forbidden":
            cause = "This key is unknown, so a newer wadl-field may have written the file"
        raise InputError(f"{path} cannot be used, at {place[1:]}: {cause}. {REMEDY}") from error


def _checksum(document: dict[str, Any]) -> str:
    """A checksum of a plan's values, whatever their spelling and the elevation file's path.

    It catches an edit or a damaged copy. It is no signature.
    """
    values = json.loads(json.dumps(document), parse_int=float)
    values["site"].get("survey", {}).pop("terrain", None)
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode("ascii")).hexdigest()


def _lay_out(value: object, indent: str = "") -> str:
    """JSON with each small part on one line, so that two plans can be compared line by line."""
    line, deeper = json.dumps(value, ensure_ascii=False), indent + " "
    if len(line) <= LINE_WIDTH or not isinstance(value, dict | list):
        return line
    if isinstance(value, dict):
        items = [f"{json.dumps(key)}: {_lay_out(item, deeper)}" for key, item in value.items()]
    else:
        items = [_lay_out(item, deeper) for item in value]
    return f"{line[0]}\n{deeper}" + f",\n{deeper}".join(items) + f"\n{indent}{line[-1]}"
