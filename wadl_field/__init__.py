"""Plan drone surveys offline and export their missions.

The names in `__all__` are the public API; every other module may change. They load on first use,
so that the command line and the worker processes start quickly.
"""

import importlib
from typing import TYPE_CHECKING

from wadl_field.errors import InputError, NoPlanError, WadlError, WriteError
from wadl_field.shadowing import refuse_if_hidden

if TYPE_CHECKING:
    from wadl_field.api import (
        ExportResult,
        Plan,
        Site,
        calibrate,
        export_plan,
        load_plan,
        load_site,
        photo_report,
        plan_site,
        replan,
        review_photos,
        save_plan,
        suggest_homes,
    )

__version__ = "0.1.0"
__all__ = [
    "ExportResult",
    "InputError",
    "NoPlanError",
    "Plan",
    "Site",
    "WadlError",
    "WriteError",
    "calibrate",
    "export_plan",
    "load_plan",
    "load_site",
    "photo_report",
    "plan_site",
    "replan",
    "review_photos",
    "save_plan",
    "suggest_homes",
]


def __getattr__(name: str) -> object:
    if name in __all__:
        refuse_if_hidden("solvers", "exporters")
        return getattr(importlib.import_module("wadl_field.api"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
