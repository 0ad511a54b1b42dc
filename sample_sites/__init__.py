"""Sample sites after the paper's case studies. The outlines are made up, and not for flight."""

from pathlib import Path

__all__ = ["SAMPLES"]

SAMPLES = {
    name: Path(__file__).with_name(f"{name}.toml")
    for name in ("crozier", "mono-lake", "marin-ranch")
}
