"""The tags in an XMP packet. Cameras write broken XML, so it is searched and never parsed."""

import re

from wadl_field.review.photos.tags import TAG_NAMES
from wadl_field.review.photos.values import tag_name

# What follows the prefix of an attribute or an element. Bounded lengths keep the search linear.
VALUE = r"""(?:\s{0,9}=\s{0,9}["']([^"'<]{1,99})["']|>\s{0,99}([^<\s][^<]{0,99})<)"""
PROPERTY = re.compile(rf":([A-Za-z]\w{{0,40}}+){VALUE}")
# Other namespaces have these names for the aircraft's angles.
ANGLES = ("yaw", "pitch", "roll")
CAMERA_ANGLE = re.compile(rf"[Cc]amera:(Yaw|Pitch|Roll){VALUE}")
SKYDIO_CAMERA = re.compile(r":CameraOrientationNED\b(.{0,600})", re.DOTALL)


def xmp_tags(packet: bytes) -> dict[str, str]:
    """The tags of a packet that a review uses. Of two with one name, the first counts."""
    text = packet.decode("utf-8", errors="replace")
    found = _properties(PROPERTY, text)
    tags = {name: found[name] for name in TAG_NAMES.intersection(found).difference(ANGLES)}
    if "yaw" in found or "pitch" in found:
        tags |= _properties(CAMERA_ANGLE, text)
    if skydio := SKYDIO_CAMERA.search(text):
        angles = _properties(PROPERTY, skydio[1])
        tags |= {f"cameraorientationned{name}": angles[name] for name in ANGLES if name in angles}
    return tags


def _properties(pattern: re.Pattern[str], text: str) -> dict[str, str]:
    found = reversed(pattern.findall(text))
    return {tag_name(name): (quoted or inner).strip() for name, quoted, inner in found}
