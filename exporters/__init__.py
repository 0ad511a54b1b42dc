"""Finished missions as the files that ground stations read. Nothing here touches the disk."""

from exporters.registry import FORMATS

__all__ = ["FORMATS"]
