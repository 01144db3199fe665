"""LaTeX as MathML, which browsers typeset by themselves."""

from functools import cache
from html import unescape
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element
from markupsafe import Markup


@cache
def mathml(latex: str) -> Markup:
    root = convert_to_element(latex)
    # The converter leaves entities in its texts, and its own writer would turn a `<` in them into markup.
    for element in root.iter():
        element.text = element.text and unescape(element.text)
    root.attrib.pop("xmlns", None)
    return Markup(tostring(root, encoding="unicode"))
