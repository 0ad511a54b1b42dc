"""What a format's `write(day)` gives back."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Output:
    """The files of one format, and what the pilot's notes must say about them."""

    files: dict[str, bytes]  # by file name
    heights: str  # what its heights are measured from
    by_hand: list[str] = field(default_factory=list)  # settings that the files cannot carry
    per_flight: dict[int, str] = field(default_factory=dict)  # the same, by flight number
    warnings: list[str] = field(default_factory=list)  # to see to before launch
    # By flight number, its part of a file that holds all the flights and is loaded too.
    shared_parts: dict[int, bytes] = field(default_factory=dict)
    good_to_know: list[str] = field(default_factory=list)

    def file_of(self, mission_name: str) -> str | None:
        """The name of a flight's own file, in a format that has one for each."""
        return next((name for name in self.files if name.startswith(f"{mission_name}.")), None)
