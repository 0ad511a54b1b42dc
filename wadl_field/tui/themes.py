"""The two themes. Their colours are the one source for the stylesheet, the panels and the map."""

from textual.theme import Theme

FLIGHT_COLOURS = 9


def _series(name: str, colours: str) -> dict[str, str]:
    """Theme variables for a list of colours: $flight-1, $flight-2 and so on."""
    return {f"{name}-{number}": colour for number, colour in enumerate(colours.split(), 1)}


NIGHT = Theme(
    name="night",
    dark=True,
    primary="#5fb8f0",
    secondary="#8fa3b5",
    accent="#ffc857",
    foreground="#e8edf2",
    background="#0e141b",
    surface="#17212c",
    panel="#243444",
    success="#6fdc8c",
    warning="#ffc857",
    error="#ff7b7b",
    variables={
        "text-muted": "#a9b8c6",
        "field-focus": "#35506b",
        "block-cursor-background": "#5fb8f0",
        "block-cursor-foreground": "#0e141b",
        "block-cursor-blurred-background": "#35506b",
        "block-cursor-blurred-foreground": "#ffffff",
        "button-color-foreground": "#0e141b",
        "input-selection-background": "#35608b",
        "scrollbar": "#55708b",
        "scrollbar-background": "#17212c",
        "frame": "#5b748d",
        "faint": "#6b7f92",
        "selected": "#ffe14d",
        "flown": "#1c4a2e",
        **_series(
            "flight", "#5fb8f0 #ffa24d #6fdc8c #e98cf0 #4fe0d8 #ff8fa8 #a9a0ff #b6e05a #d9b38c"
        ),
        **_series("tile", "#1b3a57 #4a3518 #42274c #343b44 #532a33 #24245c"),
        **_series("views", "#574813 #27502f #12304f"),
    },
)

SUNLIGHT = Theme(
    name="sunlight",
    dark=False,
    primary="#0033a0",
    secondary="#000000",
    accent="#0033a0",
    foreground="#000000",
    background="#ffffff",
    surface="#ffffff",
    panel="#dedede",
    success="#005a1e",
    warning="#7a3b00",
    error="#b00000",
    variables={
        "text": "#000000",
        "text-muted": "#000000",
        "field-focus": "#fff3b0",
        "text-disabled": "#444444",
        "block-cursor-background": "#000000",
        "block-cursor-foreground": "#ffffff",
        "block-cursor-blurred-background": "#c4d4ff",
        "block-cursor-blurred-foreground": "#000000",
        "button-color-foreground": "#ffffff",
        "input-selection-background": "#ffe066",
        "scrollbar": "#000000",
        "scrollbar-background": "#dedede",
        "frame": "#000000",
        "faint": "#666666",
        "selected": "#0020e0",
        "flown": "#b4ecc0",
        **_series(
            "flight", "#0033a0 #a03c00 #00611f #8a008a #005c66 #b0003a #4b22c4 #3d5c00 #5e3a1a"
        ),
        **_series("tile", "#c6e0ff #ffddb0 #ecd0f7 #e2e2e2 #ffd0d6 #fff6a8"),
        **_series("views", "#fff0a0 #c4ecbc #cfe4ff"),
    },
)


class Palette:
    """The colours that the map and the panels draw with in one theme. Paper is the background."""

    def __init__(self, theme: Theme) -> None:
        named = theme.variables

        def series(name: str) -> list[str]:
            return [colour for key, colour in named.items() if key.startswith(f"{name}-")]

        self.is_dark = theme.dark
        self.paper, self.text = str(theme.background), str(theme.foreground)
        self.point, self.key = str(theme.secondary), str(theme.accent)
        self.focus, self.muted = str(theme.primary), named["text-muted"]
        self.danger, self.caution, self.good = map(str, (theme.error, theme.warning, theme.success))
        self.faint, self.selected, self.flights = (
            named["faint"],
            named["selected"],
            series("flight"),
        )
        # These are backgrounds.
        self.flown, self.tiles, self.views = named["flown"], series("tile"), series("views")

    def flight(self, colour: int | None) -> str:
        """A flight's colour by its index, which is None for one that is no longer to be flown."""
        return self.faint if colour is None else self.flights[colour]

    def view_band(self, band: int) -> tuple[str, str]:
        """The ink and the paper for a band of views. The first, of too few, stands out."""
        return (self.point, self.views[band - 1]) if band else (self.paper, self.danger)


PALETTES = {theme.name: Palette(theme) for theme in (NIGHT, SUNLIGHT)}
