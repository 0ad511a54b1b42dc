"""Arithmetic on colours, as arrays whose last axis is red, green and blue from 0 to 255."""

from functools import lru_cache
from typing import Literal

import numpy as np

ColourDepth = Literal["true", "256", "16"]  # how many colours a terminal has
CUBE = np.array([0, 95, 135, 175, 215, 255])  # each channel's levels among the 256 colours
TRUE_STEP = 4  # finer differences are not seen, and each one costs time to draw

_SHARES = np.arange(256) / 255
_LINEAR = np.where(_SHARES <= 0.04045, _SHARES / 12.92, ((_SHARES + 0.055) / 1.055) ** 2.4)
_NEAREST_LEVEL = CUBE[abs(np.arange(256)[:, None] - CUBE).argmin(axis=1)]
_WEIGHTS = np.array([0.2126, 0.7152, 0.0722])


@lru_cache(maxsize=512)
def rgb(colour: str) -> np.ndarray:
    """A colour that is written as #rrggbb."""
    return np.array([*bytes.fromhex(colour[1:7])])


def hex_of(colour: np.ndarray) -> str:
    """One colour as #rrggbb."""
    return "#" + bytes(np.round(colour).astype(int).tolist()).hex()


def mixed(one: np.ndarray, other: np.ndarray, share: float | np.ndarray) -> np.ndarray:
    """Colours with a share of others in them."""
    return one + (other - one) * np.expand_dims(share, -1)


def grey(colours: np.ndarray) -> np.ndarray:
    """The greys that look about as bright."""
    return np.repeat((colours @ _WEIGHTS)[..., None], 3, axis=-1)


def contrast(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The ratio by which WCAG measures legibility: from 1 for none, to 21 for black on white."""
    a, b = (_LINEAR[colours] @ _WEIGHTS + 0.05 for colours in (one, other))
    return np.maximum(a / b, b / a)


def in_cube(colours: np.ndarray) -> np.ndarray:
    """The nearest of the 256 colours, leaving out their ramp of greys."""
    return _NEAREST_LEVEL[colours.clip(0, 255).astype(np.intp)]


def shown(colours: np.ndarray, depth: ColourDepth) -> np.ndarray:
    """The nearest colours that a terminal shows. Left to itself, Rich makes dark ones garish."""
    if depth == "true":
        return (np.round(colours / TRUE_STEP) * TRUE_STEP).clip(0, 255).astype(np.intp)
    cube = in_cube(colours)
    ramp = np.round((colours.mean(axis=-1, keepdims=True) - 8) / 10).clip(0, 23) * 10 + 8
    cube_off, ramp_off = (((each - colours) ** 2).sum(-1, keepdims=True) for each in (cube, ramp))
    return np.where(cube_off < ramp_off, cube, ramp).astype(np.intp)
