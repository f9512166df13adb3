"""HTML and SVG in which text stays text, and the frame that every report shares."""

import base64
import hashlib
import html
from collections.abc import Iterable, Sequence
from pathlib import Path

Rows = Sequence[tuple[str, str]]


class Markup(str):
    """Text that is already HTML. Anything else is escaped."""


def tag(name: str, /, *children: object, **attributes: object) -> Markup:
    """In attribute names, `_` stands for `-`, and a final one is dropped, as in `class_`."""
    listed = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{html.escape(str(value))}"'
        for key, value in attributes.items()
    )
    inner = "".join(c if isinstance(c, Markup) else html.escape(str(c)) for c in children)
    return Markup(f"<{name}{listed}>{inner}</{name}>")


def row(cells: Iterable[object], **attributes: object) -> Markup:
    return tag("tr", *(tag("td", cell) for cell in cells), **attributes)


def table(headings: Iterable[str], rows: Iterable[Markup], kind: str = "numbers") -> Markup:
    head = tag("thead", tag("tr", *(tag("th", heading, scope="col") for heading in headings)))
    return tag("table", head, tag("tbody", *rows), class_=kind)


def warning_list(warnings: Sequence[str]) -> Markup:
    items = [tag("li", warning) for warning in warnings]
    return tag("ul", *items, class_="warnings") if items else Markup()


def settings_section(settings: Rows) -> list[Markup]:
    return [tag("h2", "Settings"), table(("Parameter", "Value"), map(row, settings), "words")]


def page(title: str, *body: Markup) -> str:
    """One file that loads nothing, and whose policy lets only its own script run."""
    style, script = (
        Path(__file__).with_name(name).read_text(encoding="utf-8")
        for name in ("report.css", "report.js")
    )
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    head = tag(
        "head",
        Markup('<meta charset="utf-8"><meta name="viewport" content="width=device-width">'),
        Markup(f'<meta http-equiv="Content-Security-Policy" content="{policy}">'),
        tag("title", title),
        tag("style", Markup(style)),
    )
    content = tag("body", tag("h1", title), *body, tag("script", Markup(script)))
    return "<!DOCTYPE html>\n" + tag("html", head, content, lang="en")
