"""The site's settings. Each keystroke goes into the draft, so the map and the checks follow it."""

from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import PureWindowsPath
from typing import Any

from rich.text import Text
from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Input, Static

from wadl_field.site.model import Area
from wadl_field.site.presets import PRESETS
from wadl_field.site.settings import FORM_GROUPS
from wadl_field.tui import reports
from wadl_field.tui.base import dialog_worker
from wadl_field.tui.dialogs.equipment import ask_camera
from wadl_field.tui.dialogs.file_settings import FILE_SETTINGS, ask_files
from wadl_field.tui.dialogs.find_setting import SettingFinder
from wadl_field.tui.dialogs.wind import ask_wind
from wadl_field.tui.editing.draft import Draft
from wadl_field.tui.editing.fields import GROUPS, NONE, SETTINGS, Setting, field_text, is_unused
from wadl_field.tui.editing.problem_words import problem_text
from wadl_field.tui.editing.rivals import plain_area, with_setting_in_force
from wadl_field.tui.panels.base import Panel
from wadl_field.tui.state.problems import site_problem
from wadl_field.tui.state.workspace import Workspace
from wadl_field.tui.text import one_line
from wadl_field.tui.widgets.choice import Choice
from wadl_field.tui.widgets.rows import DialogField, FieldRows
from wadl_field.wording import count

DIALOGS: dict[str, Callable[[Workspace], Awaitable[Draft | None]]] = {
    "camera": ask_camera,
    "wind": ask_wind,
    **{name: partial(ask_files, name) for name in FILE_SETTINGS},
}
SECTIONS = {setting.name: heading for heading, rows in GROUPS.items() for setting in rows}
LAST_SPACING = "survey.photo_spacing_m"  # the row under which the spacings in force are given


def _input_for(setting: Setting) -> Input | Choice | DialogField:
    """A setting's field. It takes letters, so that "100 ft" is refused and not read as 100 m."""
    if setting.name in DIALOGS:
        return DialogField("", setting.name)
    if setting.choices:
        return Choice(setting.choices, "", setting.name)
    field = Input(name=setting.name)  # `compact` would have each one styled a second time
    field.cursor_blink = False
    return field


def _side_effects(setting: Setting, before: Draft, after: Draft) -> str:
    """A few words on what else changed with a setting, or on what it has made possible."""
    others = [s for s in SETTINGS.values() if s is not setting and s.name not in DIALOGS]
    changes = {
        s: after.setting(s.name) for s in others if after.setting(s.name) != before.setting(s.name)
    }
    gone = " and ".join(f'"{s.label}"' for s, value in changes.items() if value is None)
    if added := [(s, value) for s, value in changes.items() if value is not None]:
        return f'"{added[0][0].label}" goes with it, and is now {field_text(added[0][1])}.'
    if gone:
        is_set = after.setting(setting.name) is not None
        return f"It takes the place of {gone}." if is_set else f"{gone} is emptied with it."
    if setting.name == "aircraft.preset" and after.setting("survey.side_overlap") is None:
        preset = PRESETS.get(after.setting(setting.name))
        if preset and preset.camera:
            return 'With its camera, a "Side overlap" can replace the spacing.'
    return ""


class SettingsPanel(Panel, can_focus=False):
    """A form with a field for each of the site's settings, and a note on the current one."""

    HELP_TOPIC = "Settings"
    SCOPED_CSS = False  # so that it can go by the screen's size
    DEFAULT_CSS = """
    SettingsPanel FieldRows { layout: grid; grid-size: 2; grid-columns: 19 1fr; grid-rows: 1; }
    SettingsPanel FieldRows > .whole { column-span: 2; }
    SettingsPanel FieldRows > .gap { display: none; }
    SettingsPanel Input, SettingsPanel Input:focus { height: 1; padding: 0; border: none; }
    SettingsPanel > .note { border-title-color: $foreground; border-title-style: bold; }
    .-roomy SettingsPanel FieldRows > .gap { display: block; }
    .-medium SettingsPanel FieldRows, .-wide SettingsPanel FieldRows { grid-columns: 22 1fr; }
    .-vast SettingsPanel FieldRows { grid-columns: 26 1fr; }
    """
    BINDINGS = [
        Binding("escape", "close", "Back"),
        Binding("f5", "request_plan", "Plan"),
        Binding(
            "pagedown", "section(1)", "Section", tooltip="Go to the next section", priority=True
        ),
        Binding("pageup", "section(-1)", show=False, tooltip="Go back a section", priority=True),
        Binding("ctrl+f", "find", "Find", tooltip="Find a setting", priority=True),
        Binding("down,tab", "app.focus_next", show=False),
        Binding("up,shift+tab", "app.focus_previous", show=False),
    ]

    def compose(self) -> ComposeResult:
        self.fields = {name: _input_for(setting) for name, setting in SETTINGS.items()}
        self.note = Static(classes="note")
        self._known: dict[str, str] = {}
        self.spacings = Static(classes="derived whole")
        self._untyped = self.workspace.draft, self.workspace.site  # before the typing in a field
        self._typed: tuple[Setting, Draft] | None = None  # what the typing last made
        by_overlaps = self.workspace.draft.setting("survey.side_overlap") is not None
        lanes = "survey.side_overlap" if by_overlaps else "survey.spacing_m"
        self._current = lanes  # the setting that is most often tried at several values
        self.headings = {title: Static(title, classes="heading whole") for title in GROUPS}
        with FieldRows():
            for title, settings in GROUPS.items():
                if title != FORM_GROUPS[0]:
                    yield Static(classes="gap whole")
                yield self.headings[title]
                for setting in settings:
                    yield from (Static(setting.label), self.fields[setting.name])
                    if setting.name == LAST_SPACING:
                        yield self.spacings
        yield self.note

    def enter(self) -> None:
        self._current = self._wrong_setting or self._current
        # Scrolling to it here would centre it, and hide the first heading.
        self.fields[self._current].focus(scroll_visible=False)

    @property
    def _wrong_setting(self) -> str | None:
        """The row that the site's problem belongs to, if there is one."""
        place = getattr(self.workspace.problem, "place", ())
        names = (".".join(map(str, place[:length])) for length in (2, 1))
        return next((name for name in names if name in SETTINGS), None)

    def redraw(self) -> None:
        area, wrong = plain_area(self.workspace.site), self._wrong_setting
        self.spacings.update(reports.spacings(area) if area else "")
        for name, field in self.fields.items():
            field.set_class(name == wrong, "-wrong")
            if isinstance(field, DialogField):
                field.value = self._summary(name) or NONE
                continue
            setting, value = SETTINGS[name], self.workspace.draft.setting(name)
            in_force = field_text(self._in_force(setting, area)) or NONE
            if isinstance(field, Input):
                field.placeholder = in_force
            # Only a change from elsewhere, such as an undo, may replace what is being typed.
            if self._known.get(name) != field_text(value):
                self._known[name] = field_text(value)
                with field.prevent(Input.Changed):
                    empty = in_force if isinstance(field, Choice) else ""
                    field.value = one_line(field_text(value)) or empty
        self._explain()

    def _summary(self, name: str) -> str | None:
        """A word or two on what one of the `DIALOGS` has set, if anything."""
        site, wind = self.workspace.site, self.workspace.wind
        if name == "camera":
            return f"{site.camera.focal_mm:g} mm" if site and site.camera else None
        if name == "wind":
            return f"{wind.speed_mps:g} m/s {wind.compass_point}" if wind else None
        files = [PureWindowsPath(file).name for file in self.workspace.draft.files(name)]
        return count(len(files), "file") if files[1:] else "".join(files)

    def _in_force(self, setting: Setting, area: Area | None) -> Any:
        """The value that a setting has while its field is empty."""
        site, (table, _, key) = self.workspace.site, setting.name.partition(".")
        if setting.name == "name":
            return self.workspace.path.stem
        if site is None or self.workspace.draft.setting(setting.name) is not None:
            return setting.default
        if area and key in ("spacing_m", "photo_spacing_m"):
            return round(area.lane_pitch_m if key == "spacing_m" else area.trigger_distance_m, 1)
        if area and key in ("front_overlap", "min_views"):
            return getattr(area, key)
        if key == "overlap" and site.survey.side_overlap is not None:
            return "not used"
        if table == "aircraft" and is_unused(key, site.aircraft):
            return "not used"
        if key == "max_wind_mps":
            return site.aircraft.wind_limit_mps
        value = getattr(getattr(site, table), key)
        return round(value, 2) if isinstance(value, float) else value

    def _explain(self) -> None:
        """Show the site's problem under the form, and the help for a field that is not at fault."""
        lines = [Text(SETTINGS[self._current].help)] * (self._current != self._wrong_setting)
        if problem := site_problem(self.state):
            lines.insert(0, Text(f"! {problem_text(problem)}", f"bold {self.app.palette.danger}"))
        self.note.update(Text("\n").join(lines))
        section = SECTIONS[self._current]
        self.note.border_title = f"{section}, {list(GROUPS).index(section) + 1} of {len(GROUPS)} "

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        self._current, self._typed = str(event.widget.name), None
        self.call_after_refresh(self._show_current)
        self.workspace.history.end_gesture()
        self._explain()

    def _show_current(self) -> None:
        """Scroll to the current field and, if it is the first of a section, to its heading."""
        section = SECTIONS[self._current]
        if GROUPS[section][0].name == self._current:
            self.headings[section].scroll_visible(animate=False, immediate=True)
        self.fields[self._current].scroll_visible(animate=False, immediate=True)

    def _go_to(self, name: str) -> None:
        """Focus a setting, with its section's heading at the top."""
        self.headings[SECTIONS[name]].scroll_visible(animate=False, immediate=True, top=True)
        self.fields[name].focus(scroll_visible=False)

    def action_section(self, step: int) -> None:
        at = list(GROUPS).index(SECTIONS[self._current]) + step
        self._go_to(list(GROUPS.values())[at % len(GROUPS)][0].name)

    @dialog_worker
    async def action_find(self) -> None:
        if name := await SettingFinder().ask():
            self._go_to(name)

    def on_input_submitted(self) -> None:
        self.app.action_focus_next()

    @on(Input.Changed)
    @on(Choice.Changed)
    def _field_changed(self, event: Input.Changed | Choice.Changed) -> None:
        setting = SETTINGS[str(event.input.name)]
        with self.app.reporting_errors():
            value = setting.value(event.value)
            draft = self._with_setting(setting, value)
            self._known[setting.name] = field_text(value)
            if draft is not self.workspace.draft:
                self.apply(draft, f'set "{setting.label}"', gesture=setting.name)

    def _with_setting(self, setting: Setting, value: Any) -> Draft:
        """The draft with a value, and with the settings beside it made to agree.

        Each keystroke starts again from the draft as it was before the typing. So emptying the
        field brings back what it replaced, and a slip of the hand loses nothing.
        """
        workspace = self.workspace
        if self._typed != (setting, workspace.draft):  # a new field, or an edit from elsewhere
            self._untyped = workspace.draft, workspace.site
        before, site = self._untyped
        draft = with_setting_in_force(before, site, setting.name, value)
        self._typed = setting, draft
        self.post_message(self.Reported(_side_effects(setting, before, draft)))
        return draft

    @dialog_worker
    async def on_dialog_field_opened(self, event: DialogField.Opened) -> None:
        setting = SETTINGS[str(event.field.name)]
        if draft := await DIALOGS[setting.name](self.workspace):
            self.apply(draft, f'set "{setting.label}"')

    def hint(self) -> str:
        if self._current in DIALOGS or SETTINGS[self._current].choices:
            return "space changes it"
        return "an empty field takes its default"
