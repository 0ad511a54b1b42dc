"""The site's settings. Each keystroke goes into the draft, so the map and the checks follow it."""

from typing import Any

from rich.text import Text
from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Button, Input, Label, Static

from wadl_field.site.model import Area
from wadl_field.site.presets import PRESETS
from wadl_field.site.settings import PHOTOS, WIND
from wadl_field.tui import reports
from wadl_field.tui.base import dialog_worker
from wadl_field.tui.dialogs.equipment import ask_camera, ask_terrain
from wadl_field.tui.dialogs.wind import ask_wind
from wadl_field.tui.editing.draft import Draft
from wadl_field.tui.editing.fields import GROUPS, NONE, SETTINGS, Setting, field_text, is_unused
from wadl_field.tui.editing.rivals import plain_area, with_setting_in_force
from wadl_field.tui.panels.base import Panel
from wadl_field.tui.text import one_line
from wadl_field.tui.widgets.choice import Choice
from wadl_field.tui.widgets.rows import FieldRows

BUTTONS = {
    "Camera": ("camera", "Sensor, lens"),
    "Heights above ground": ("terrain", "Terrain file"),
    WIND: ("wind", "Wind now"),
}
BUTTON_DIALOGS = {"camera": ask_camera, "terrain": ask_terrain, "wind": ask_wind}
BUTTON_HELP = {
    "camera": "Enter gives a camera's figures and shutter, with its height and overlaps.",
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


def _side_effects(setting: Setting, before: Draft, after: Draft) -> str:
    """A few words on what else changed with a setting, or on what it has made possible."""
    others = [s for s in SETTINGS.values() if s is not setting]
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
            return 'With its camera, a "Side overlap" at the top can replace the spacing.'
    return ""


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
        self.spacings = Static(classes="derived")
        self._untyped = self.workspace.draft, self.workspace.site  # before the typing in a field
        self._typed: tuple[Setting, Draft] | None = None  # what the typing last made
        by_overlaps = self.workspace.draft.setting("survey.side_overlap") is not None
        lanes = "survey.side_overlap" if by_overlaps else "survey.spacing_m"
        self._last: Widget = self.fields[lanes]
        with FieldRows():
            for title, settings in GROUPS.items():
                yield Static(title, classes="heading")
                for setting in settings:
                    yield Horizontal(Label(setting.label), self.fields[setting.name], classes="row")
                if title == PHOTOS:
                    yield self.spacings
                if title in BUTTONS:
                    name, label = BUTTONS[title]
                    yield Horizontal(Label(label), Button(id=name, compact=True), classes="row")
        yield self.note

    def enter(self) -> None:
        self._last.focus(scroll_visible=False)  # that would centre it, and hide the first heading

    def redraw(self) -> None:
        place = ".".join(map(str, getattr(self.workspace.problem, "place", ())))
        area = plain_area(self.workspace.site)
        self.spacings.update(reports.spacings(area) if area else "")
        for name, field in self.fields.items():
            setting, value = SETTINGS[name], self.workspace.draft.setting(name)
            in_force = field_text(self._in_force(setting, area)) or NONE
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

    def _in_force(self, setting: Setting, area: Area | None) -> Any:
        """The value that a setting has while its field is empty."""
        site, (table, _, key) = self.workspace.site, setting.name.partition(".")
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
        """Show the site's problem under the form, or else the help for the current field."""
        problem, name = self.workspace.problem, self._last.name or self._last.id or ""
        text = SETTINGS[name].help if name in SETTINGS else BUTTON_HELP[name]
        self.note.update(Text(f"! {reports.reason(problem)}" if problem else text))
        self.note.set_class(bool(problem), "-error")

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        self._last, self._typed = event.widget, None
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
    async def on_button_pressed(self, event: Button.Pressed) -> None:
        if draft := await BUTTON_DIALOGS[str(event.button.id)](self.workspace):
            self.apply(draft, f"set the {event.button.id}")

    def hint(self) -> str:
        return "an empty field takes its default"
