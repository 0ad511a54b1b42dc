"""What a format's `write(day)` gives back."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Output:
    files: dict[str, bytes]  # by file name
    heights: str  # what its heights are measured from
    by_hand: list[str] = field(default_factory=list)  # settings that the files cannot carry
    per_flight: dict[int, str] = field(default_factory=dict)  # the same, by flight number
    warnings: list[str] = field(default_factory=list)
