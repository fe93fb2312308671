"""A MkDocs hook that turns TeX into MathML, which browsers typeset without any script."""

import html
import re

from latex2mathml.converter import convert
from mkdocs.plugins import get_plugin_logger

log = get_plugin_logger("equations")
EQUATION = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
FUNCTION = re.compile(r"<mi>(ln|log|exp|sin|cos|tan)</mi>")
SPACED_FUNCTION = r'<mo lspace="0.17em" rspace="0.17em">\1</mo>'
BAR_OR_SLASH = re.compile(r"<mo>(&#x0007C;|&#x02016;|&#x0002F;)</mo>")
TIGHT_SYMBOL = r'<mo stretchy="false" lspace="0" rspace="0">\1</mo>'
CODE = re.compile(r"<code\b.*?</code>", re.DOTALL)


def on_page_content(content, page, **_):
    def typeset(match):
        tag, tex = match[1], html.unescape(match[2])
        tex = tex.replace("{aligned}", "{align*}")  # the converter knows only this name
        mathml = convert(tex, display="block" if tag == "div" else "inline")
        # Browsers would not space these as TeX does.
        mathml = FUNCTION.sub(SPACED_FUNCTION, mathml)
        mathml = BAR_OR_SLASH.sub(TIGHT_SYMBOL, mathml)
        # The converter passes what it does not know through as text.
        for unknown in re.findall(r"\\[a-zA-Z]+|<mi>&</mi>", mathml):
            log.warning(f"{page.file.src_uri}: {unknown} cannot be typeset in {tex.strip()}")
        return f'<{tag} class="equation">{mathml}</{tag}>'

    content = EQUATION.sub(typeset, content)
    for line in CODE.sub("", content).splitlines():
        if "$" in line:
            log.warning(f"{page.file.src_uri}: a $ opens no equation in: {line[:200]}")
    return content
