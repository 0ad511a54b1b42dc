"""Sample sites after the paper's case studies. They are made up, and not for flight.

The files that a sample names lie beside it, and begin with its name and a hyphen.
"""

from pathlib import Path

__all__ = ["SAMPLES"]

SAMPLES = {
    name: Path(__file__).with_name(f"{name}.toml")
    for name in ("crozier", "mono-lake", "marin-ranch")
}
