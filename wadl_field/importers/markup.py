"""XML as a tree of plain tag names. No entity is expanded and nothing is fetched."""

import re
from xml.etree.ElementTree import Element, TreeBuilder
from xml.sax import ContentHandler, SAXParseException
from xml.sax.xmlreader import AttributesImpl

import defusedxml.sax
from defusedxml import DefusedXmlException

from wadl_field.errors import InputError
from wadl_field.importers.limits import check_items, check_nesting, check_vertices

VERTEX_TAG = re.compile(r"<(?:\w+:)?(?:trkpt|rtept|wpt|coord|coordinates)[\s>]")


class _Builder(ContentHandler):
    """A SAX handler that builds an element tree, with namespace prefixes dropped.

    They are not resolved, since Google Earth writes some that it never declares.
    """

    def __init__(self) -> None:
        super().__init__()
        self.tree = TreeBuilder()
        self.depth = 0

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        self.depth += 1
        check_nesting(self.depth)
        self.tree.start(name.rpartition(":")[2], dict(attrs.items()))

    def endElement(self, name: str) -> None:
        self.depth -= 1
        self.tree.end(name.rpartition(":")[2])

    def characters(self, content: str) -> None:
        self.tree.data(content)


def parse_xml(text: str) -> Element:
    """Parse XML safely and within the limits on size, and say where it is broken if it is."""
    check_items(text.count("<"))
    check_vertices(sum(1 for _ in VERTEX_TAG.finditer(text)))
    # The text is decoded by now, so what it declares no longer holds.
    body = re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", text)
    builder = _Builder()
    try:
        defusedxml.sax.parseString(body.encode("utf-8", errors="replace"), builder)
    except SAXParseException as error:
        cause = {
            "no element found": "the file is cut short",
            "unclosed token": "the file is cut short",
            "junk after document element": "there is text after the closing tag",
        }.get(error.getMessage(), error.getMessage())
        raise InputError(
            f"Its XML is broken at line {error.getLineNumber()}: {cause}. "
            "Mend that line in a text editor, or export the file again."
        ) from error
    except DefusedXmlException as error:
        raise InputError(
            "It declares XML entities or an outside document, and those are never followed. "
            "Remove its DOCTYPE, or export the file again."
        ) from error
    return builder.tree.close()
