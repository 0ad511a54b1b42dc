"""How a setting is presented: its label, its help, its place in the form and in a new file.

The model's fields carry all of that, so the app's form and the site template hold no list of
settings of their own.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, Field


@dataclass(frozen=True)
class SettingField:
    """One key of a settings table: its type and default, and what a person is shown of it."""

    table: str
    key: str
    annotation: Any
    default: Any
    label: str  # its short name in the app's form, with its unit
    help: str  # shown under the form, and beside its line in a new site file
    group: str = ""  # its heading in the form; by default, that of its table
    order: int = 0  # within a group, a higher number comes later; equals keep the model's order
    example: object = None  # if it is unset by default: the value on its commented-out line
    starts_as: object = None  # what a new site file gives it, if that is not the default
    in_new_file: bool = True

    @property
    def first_value(self) -> Any:
        """Its value in a new site file."""
        return self.default if self.starts_as is None else self.starts_as

    @property
    def words(self) -> tuple[str, ...]:
        """The words that it may be set to, if it takes nothing but one of those."""
        is_optional = type(None) in get_args(self.annotation)
        kind = get_args(self.annotation)[0] if is_optional else self.annotation
        return get_args(kind) if get_origin(kind) is Literal else ()


def setting(default: Any, label: str, help: str, group: str = "", **more: Any) -> Any:
    """Declare a field of a settings table. `more` holds further attributes of `SettingField`."""
    return Field(default, title=label, description=help, json_schema_extra={"group": group, **more})


advanced = partial(setting, in_new_file=False)  # in the form, but spared a first-time reader


def setting_fields(settings: BaseModel) -> list[SettingField]:
    """Every field of the tables that `settings` holds, in the model's order."""
    return [f for table, values in settings if values for f in table_fields(table, type(values))]


def table_fields(table: str, model: type[BaseModel]) -> list[SettingField]:
    """Every field of one table, in the model's order."""
    found = []
    for key, field in model.model_fields.items():
        facts = (field.annotation, field.default, field.title or key, field.description or "")
        more: Any = field.json_schema_extra or {}
        found.append(SettingField(table, key, *facts, **more))
    return found
