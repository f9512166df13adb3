import os
import pkgutil
import re

import pytest
from support.layers import ROOT, routes

from npaco.npaco import api
from npaco.scripts.reference import reference

DOCS = ROOT / "docs"


def test_the_reference_is_true_to_the_registered_parameters():
    if os.environ.get("UPDATE_REFERENCE"):
        (DOCS / "reference.md").write_text(reference())
    assert (DOCS / "reference.md").read_text() == reference()


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda p: p.name
)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(
    ("page", "package"), [("method", "npaco.npaco"), ("architecture", "npaco")]
)
def test_the_docs_name_real_functions(page, package):
    names = re.findall(r"`((?:\w+\.){2,}\w+)`", (DOCS / f"{page}.md").read_text())
    assert len(names) > 10
    assert all(callable(pkgutil.resolve_name(f"{package}.{name}")) for name in names)


def test_the_architecture_page_has_every_folder():
    folders = [*ROOT.glob("algorithms/*/__init__.py"), *ROOT.glob("npaco/*/__init__.py")]
    text = (DOCS / "architecture.md").read_text()
    assert [path for path in folders if f"`{path.parent.relative_to(ROOT)}/`" not in text] == []


def test_the_python_page_covers_the_whole_api():
    assert [name for name in api.__all__ if name not in (DOCS / "python.md").read_text()] == []


def test_the_openstreetmap_recipe_reads_its_tags():
    recipe = (DOCS / "recipes.md").read_text()
    speed, direction = (
        re.search(rf"\*\*{label}\*\*.*?`(.+?)`", recipe, re.S)[1]
        for label in ("Speed", "One-way direction")
    )
    roads = [
        ("LINESTRING(800 0, 0 0)", {"other_tags": '"junction"=>"roundabout"'}),
        ("LINESTRING(0 0, 400 10, 800 0)", {"other_tags": '"oneway"=>"-1"'}),
        ("LINESTRING(0 0, 400 300, 800 0)", {"other_tags": None}),
        ("LINESTRING(0 0, 400 750, 800 0)", {"other_tags": '"maxspeed"=>"100","oneway"=>"yes"'}),
    ]
    roads = [(wkt, tags | {"highway": "primary"}) for wkt, tags in roads]
    found = routes(roads, SECOND_COST="", SPEED_FIELD=speed, DIRECTION_FIELD=direction)
    assert found.column("cost2") == pytest.approx([1.2, 1.02])
