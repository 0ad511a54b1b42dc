"""The tags in an XMP packet. Cameras write broken XML, so it is searched and never parsed."""

import re

from wadl_field.review.photos.tags import TAG_NAMES
from wadl_field.review.photos.values import tag_name

# An attribute or an element. The value's length is bounded to keep the search linear.
PROPERTY = re.compile(
    r"""[<\s]([\w.-]{1,30}):(\w{1,40})(?:\s*=\s*["']([^"'<]{0,99})["']|>([^<]{1,99})(?=<))"""
)
SKYDIO_CAMERA = re.compile(r":CameraOrientationNED\b(.{0,600})", re.DOTALL)
ANGLES = ("yaw", "pitch", "roll")


def xmp_tags(packet: bytes) -> dict[str, str]:
    """The tags of a packet that a review uses. Of two with one name, the first counts."""
    text = packet.decode("utf-8", errors="replace")
    tags: dict[str, str] = {}
    for prefix, name, value in _properties(text):
        # Other namespaces have these names for the aircraft's angles.
        if name in TAG_NAMES and (name not in ANGLES or prefix == "camera"):
            tags.setdefault(name, value)
    if skydio := SKYDIO_CAMERA.search(text):
        for _, name, value in _properties(skydio[1]):
            if name in ANGLES:
                tags.setdefault(f"cameraorientationned{name}", value)
    return tags


def _properties(text: str) -> list[tuple[str, str, str]]:
    """The prefix and name, in lower case, and the value of each property that has one."""
    # Makers pad their packets with spaces, to edit them in place.
    found = PROPERTY.findall(" ".join(text.split()))
    values = ((prefix, name, (quoted or inner).strip()) for prefix, name, quoted, inner in found)
    return [(prefix.lower(), tag_name(name), value) for prefix, name, value in values if value]
