"""The site's settings. Each keystroke goes into the draft, so the map and the checks follow it."""

from typing import Any

from rich.text import Text
from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, VerticalScroll
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Button, Input, Label, Static

from wadl_field.site.overrides import STANDS_FOR
from wadl_field.site.settings import WIND
from wadl_field.tui import reports
from wadl_field.tui.base import dialog_worker
from wadl_field.tui.dialogs.equipment import ask_camera, ask_terrain
from wadl_field.tui.dialogs.wind import ask_wind
from wadl_field.tui.editing.draft import Draft
from wadl_field.tui.editing.fields import GROUPS, NONE, SETTINGS, Setting, field_text, is_unused
from wadl_field.tui.panels.base import Panel
from wadl_field.tui.text import one_line
from wadl_field.tui.widgets.choice import Choice

BUTTONS = {
    "Camera": ("camera", "Sensor, lens"),
    "Heights above ground": ("terrain", "Terrain file"),
    WIND: ("wind", "Wind now"),
}
BUTTON_DIALOGS = {"camera": ask_camera, "terrain": ask_terrain, "wind": ask_wind}
BUTTON_HELP = {
    "camera": "Enter gives the figures of a camera that no preset has.",
    "terrain": "Enter picks a GeoTIFF or a zip of ground heights. Without one, hills are unknown.",
    "wind": "Enter gives the wind's speed, and where it blows from.",
}


def _input_for(setting: Setting) -> Input | Choice:
    """A setting's field. It takes letters, so that "100 ft" is refused and not read as 100 m."""
    if setting.choices:
        return Choice(setting.choices, "", setting.name)
    field = Input(name=setting.name, compact=True)
    field.cursor_blink = False
    return field


class SettingsList(VerticalScroll, can_focus=False, inherit_bindings=False):
    """The scrolling list of settings. It leaves the focus and the arrow keys to them."""


class SettingsPanel(Panel, can_focus=False):
    """A form with a field for each of the site's settings, and a note on the current one."""

    HELP_TOPIC = "Settings"
    BINDINGS = [
        Binding("escape", "close", "Back"),
        Binding("f5", "request_plan", "Plan"),
        Binding("down,tab", "app.focus_next", "Next"),
        Binding("up,shift+tab", "app.focus_previous", show=False),
    ]

    def compose(self) -> ComposeResult:
        self.fields = {name: _input_for(setting) for name, setting in SETTINGS.items()}
        self.note = Static(classes="note")
        self._known: dict[str, str] = {}
        self._replaced: dict[str, Any] = {}  # what the field being typed in has put out of use
        self._last: Widget = next(iter(self.fields.values()))
        with SettingsList():
            for title, settings in GROUPS.items():
                yield Static(title, classes="heading")
                for setting in settings:
                    yield Horizontal(Label(setting.label), self.fields[setting.name], classes="row")
                if title in BUTTONS:
                    name, label = BUTTONS[title]
                    yield Horizontal(Label(label), Button(id=name, compact=True), classes="row")
        yield self.note

    def enter(self) -> None:
        self._last.focus()

    def redraw(self) -> None:
        place = ".".join(map(str, getattr(self.workspace.problem, "place", ())))
        for name, field in self.fields.items():
            setting, value = SETTINGS[name], self.workspace.draft.setting(name)
            in_force = field_text(self._in_force(setting)) or NONE
            if isinstance(field, Input):
                field.placeholder = in_force
                field.set_class(name == place, "-wrong")
            # Only a change from elsewhere, such as an undo, may replace what is being typed.
            if self._known.get(name) != field_text(value):
                self._known[name] = field_text(value)
                with field.prevent(Input.Changed):
                    empty = in_force if isinstance(field, Choice) else ""
                    field.value = one_line(field_text(value)) or empty
        terrain = ", ".join(self.workspace.draft.terrain_files)
        camera = self.workspace.site.camera if self.workspace.site else None
        wind = self.workspace.wind
        labels = {
            "terrain": terrain,
            "camera": camera and f"{camera.focal_mm:g} mm",
            "wind": wind and f"{wind.speed_mps:g} m/s",
        }
        for name, label in labels.items():
            self.query_one(f"#{name}", Button).label = Content(one_line(label or NONE, 14))
        self._explain()

    def _in_force(self, setting: Setting) -> Any:
        """The value that a setting has while its field is empty."""
        site, (table, _, key) = self.workspace.site, setting.name.partition(".")
        if site is None or self.workspace.draft.setting(setting.name) is not None:
            return setting.default
        if key == "spacing_m":
            return round(site.areas[0].lane_pitch_m, 1)
        if table == "aircraft" and is_unused(key, site.aircraft):
            return "not used"
        if key == "max_wind_mps":
            return site.aircraft.wind_limit_mps
        value = getattr(getattr(site, table), key)
        return round(value, 2) if isinstance(value, float) else value

    def _explain(self) -> None:
        """Show the site's problem under the form, or else the help for the current field."""
        problem, name = self.workspace.problem, self._last.name or self._last.id or ""
        text = SETTINGS[name].help if name in SETTINGS else BUTTON_HELP[name]
        self.note.update(Text(f"! {reports.reason(problem)}" if problem else text))
        self.note.set_class(bool(problem), "-error")

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        self._last, self._replaced = event.widget, {}
        self.call_after_refresh(event.widget.scroll_visible, animate=False, immediate=True)
        self.workspace.history.end_gesture()
        self._explain()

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
                self.apply(draft, f"set {setting.name}", gesture=setting.name)

    def _with_setting(self, setting: Setting, value: Any) -> Draft:
        """The draft with a value, and without any setting that this one stands for.

        Emptying the field brings that one back, so that a slip of the hand loses nothing.
        """
        draft = self.workspace.draft.with_setting(setting.name, value)
        table, _, key = setting.name.partition(".")
        if key not in STANDS_FOR:
            return draft
        other = f"{table}.{STANDS_FOR[key]}"
        if value is None:
            return draft.with_setting(other, self._replaced.pop(other, draft.setting(other)))
        if draft.setting(other) is not None:
            self._replaced[other] = draft.setting(other)
            text = f'"{setting.label}" takes the place of "{SETTINGS[other].label}".'
            self.post_message(self.Reported(text))
        return draft.with_setting(other, None)

    @dialog_worker
    async def on_button_pressed(self, event: Button.Pressed) -> None:
        if draft := await BUTTON_DIALOGS[str(event.button.id)](self.workspace):
            self.apply(draft, f"set the {event.button.id}")

    def hint(self) -> str:
        return "an empty field takes its default"
