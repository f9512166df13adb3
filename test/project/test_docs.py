import os
import pkgutil
import re
import subprocess
import sys

import pytest
from support.layers import ROOT
from support.osm import town_for_the_docs

from npaco.npaco import api
from npaco.npaco.osm import profiles, stored
from npaco.scripts.reference import help_pages, reference

DOCS = ROOT / "docs"


def test_the_reference_is_true_to_the_registered_parameters():
    pages = {DOCS / "help" / name: text for name, text in help_pages().items()}
    for path, text in (pages | {DOCS / "reference.md": reference()}).items():
        if os.environ.get("UPDATE_REFERENCE"):
            path.write_text(text)
        assert path.read_text() == text
    assert set(DOCS.glob("help/*.html")) == pages.keys()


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


def test_the_openstreetmap_page_has_the_profiles_words():
    page = set(re.findall(r"[\w-]+", (DOCS / "openstreetmap.md").read_text()))
    tables = (
        profiles.CLASSES,
        profiles.BARRIERS_TO_CARS,
        profiles.UNPAVED,
        *profiles.ACCESS_VALUES.values(),
    )
    words = {word.removesuffix("_link") for table in tables for word in table}
    assert (words | {*stored.RULE_FIELDS}) - page == set()


def test_the_examples_of_the_python_page_run(tmp_path):
    town_for_the_docs(tmp_path)
    (tmp_path / "npaco").symlink_to(ROOT)
    (tmp_path / "data").symlink_to(ROOT / "data")
    examples = re.findall(r"```python\n(.*?)```", (DOCS / "python.md").read_text(), re.S)
    (tmp_path / "examples.py").write_text("\n".join(examples))
    command, variables = [sys.executable, "examples.py"], os.environ | {"MPLBACKEND": "agg"}
    done = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert len(examples) > 4
    assert [*tmp_path.glob("study/summary/*.parquet")]
