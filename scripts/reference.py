"""The text of docs/reference.md and docs/help, from the algorithms as they are declared."""

from typing import Any

from ..algorithms import ALGORITHMS
from ..algorithms.host.compat import ADVANCED
from ..npaco.report.markup import Markup, row, table, tag
from ..provider.models import shipped_models

_INTRODUCTION = """\
# Algorithm reference

<!-- Generated. To rewrite it: UPDATE_REFERENCE=1 scripts/test test/project/test_docs.py -->

Parameter names, the numbers of choices and output names are stable from release to release.
Parameters in *italics* are under Advanced in the dialog. The fields of the output layers are in
[Reading the results](results.md).
"""


def reference() -> str:
    lines, described = [_INTRODUCTION], set[str]()
    for kind in ALGORITHMS:
        algorithm = kind()
        algorithm.initAlgorithm()
        lines += [f"## {algorithm.displayName()}\n", f"`npaco:{algorithm.name()}`\n"]
        lines += [" ".join(algorithm.about().paragraphs) + "\n"]
        lines += ["| Parameter | In the dialog | Values | Meaning |", "| --- | --- | --- | --- |"]
        rows = {p.name(): _row(p) for p in algorithm.parameterDefinitions()}
        lines += [row for row in rows.values() if row not in described]
        shared = [f"`{name}`" for name, row in rows.items() if row in described]
        described.update(rows.values())
        if shared:
            lines.append(f"\nAs above: {', '.join(shared)}.")
        if values := [o for o in algorithm.outputDefinitions() if o.name() not in rows]:
            lines += ["", *(f"- Returns `{o.name()}`: {o.description()}." for o in values)]
        lines.append("")
    return "\n".join(lines)


def help_pages() -> dict[str, str]:
    """What each Help button opens. They are files, as a browser cannot show Markdown."""
    pages = {}
    for algorithm in [*(kind().create() for kind in ALGORITHMS), *shipped_models()]:
        assert algorithm is not None
        definitions: list[Any] = algorithm.parameterDefinitions()
        rows = [row([p.description(), p.name(), _values(p), p.help()]) for p in definitions]
        lines = [
            Markup('<!DOCTYPE html><meta charset="utf-8"><link rel="stylesheet" href="help.css">'),
            tag("title", algorithm.displayName()),
            tag("h1", algorithm.displayName()),
            tag("p", tag("code", f"npaco:{algorithm.name()}")),
            *(tag("p", text) for text in algorithm.shortHelpString().splitlines()),
            table(("In the dialog", "Parameter", "Values", "Meaning"), rows, "words"),
            tag("p", "The whole manual is under Plugins → NPACO → Help."),
        ]
        pages[f"{algorithm.name()}.html"] = "\n".join(lines).replace("<tr>", "\n<tr>") + "\n"
    return pages


def _row(parameter: Any) -> str:
    label = parameter.description()
    label = f"*{label}*" if parameter.flags() & ADVANCED else label
    return f"| `{parameter.name()}` | {label} | {_values(parameter)} | {parameter.help()} |"


def _values(parameter: Any) -> str:
    kind, default = parameter.type(), parameter.defaultValue()
    if kind == "enum":
        in_dialog = parameter.guiDefaultValueOverride()
        notes = {default: " (default)"}
        if in_dialog is not None and in_dialog != default:
            notes = {default: " (a script's default)", in_dialog: " (the dialog's default)"}
        options = enumerate(parameter.options())
        return "; ".join(f"{number} {text}{notes.get(number, '')}" for number, text in options)
    if kind == "number":
        kind = f"{parameter.minimum():,.10g} to {parameter.maximum():,.10g}"
    names = {"source": "layer", "sink": "output layer", "fileDestination": "output file"}
    text = str(names.get(kind, kind))
    return text if default is None else f"{text}; default {default}"
