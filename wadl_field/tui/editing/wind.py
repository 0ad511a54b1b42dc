"""A draft's [wind] table: reading it, and setting or clearing it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from wadl_field.site.settings import Wind
from wadl_field.tui.editing.draft import Draft, changed


def wind_of(draft: Draft) -> Wind | None:
    """A draft's wind, even while something else keeps it from making a site."""
    try:
        return Wind.model_validate(draft.tables.get("wind"))
    except ValidationError:  # there is none, or the site's problem explains it
        return None


def with_wind(draft: Draft, table: Mapping[str, Any] | None) -> Draft:
    """A draft with this [wind] table, or with no wind for an empty one."""
    if (draft.tables.get("wind") or None) == (table or None):
        return draft
    # A file's own heading stays, or its commented-out keys would fall under the table above.
    empty: dict[str, Any] | None = {} if "wind" in Draft.of(draft.source).tables else None
    return replace(draft, tables=changed(draft.tables, {"wind": table or empty}))
