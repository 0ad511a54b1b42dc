"""Asking how many homes to look for, and on what ground."""

from dataclasses import replace
from pathlib import Path

from wadl_field.errors import InputError
from wadl_field.importers import NeedsCrsError
from wadl_field.planning.homes.terms import MOST_HOMES, HomeTerms, LaunchGround
from wadl_field.project.launch_ground import read_launch_ground
from wadl_field.tui.dialogs.basic import Menu
from wadl_field.tui.dialogs.file_kinds import SHAPE_FILES
from wadl_field.tui.dialogs.files import FilePicker
from wadl_field.tui.dialogs.form import Form, FormField

GROUNDS = {
    "o": "Just outside the areas",
    "i": "Inside the areas too",
    "f": "Within a file's ground, tracks or spots",
}


async def ask_count(terms: HomeTerms) -> HomeTerms | None:
    """The terms with another greatest number of homes."""

    def read(texts: dict[str, str]) -> HomeTerms:
        if texts["count"] not in ("", *map(str, range(1, MOST_HOMES + 1))):
            raise InputError(f"Type a whole number from 1 to {MOST_HOMES}.")
        return replace(terms, count=int(texts["count"]) if texts["count"] else None)

    text = "Each number up to this is tried. Empty: 3, one for each aircraft, or what it takes."
    field = FormField("count", "Most homes", str(terms.count or ""))
    return await Form("How many homes", text, [field], read).ask()


async def ask_ground(terms: HomeTerms, folder: Path) -> HomeTerms | None:
    """The terms with other ground to stand on."""
    key = await Menu("Where a crew may stand", GROUNDS).ask()
    if key != "f":
        return replace(terms, within=None, inside=key == "i") if key else None
    if not (path := await FilePicker("Ground where a crew may stand", folder, SHAPE_FILES).ask()):
        return None
    try:
        ground: LaunchGround | None = read_launch_ground(path)
    except NeedsCrsError:
        text = f"{path.name} is not in degrees, and does not name its coordinate system."
        field = FormField("crs", "EPSG code", hint="such as 32632")
        form = Form("Its projection", text, [field], lambda t: read_launch_ground(path, t["crs"]))
        ground = await form.ask()
    return replace(terms, within=ground, inside=False) if ground else None
