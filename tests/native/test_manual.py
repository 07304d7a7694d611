"""The manual's links lead somewhere, and the code on its task pages is the code that is run."""

import re

import pytest
from conftest import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), flags=re.M)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize(
    ("page", "source"),
    [
        ("step.md", "legacy/examples/draw_step.cpp"),
        ("loft.md", "python/examples/loft.py"),
        ("mesh.md", "python/examples/analysis_mesh.py"),
    ],
)
def test_a_task_page_quotes_its_example(page, source):
    marked = re.search(r"(?s) \[\w+\]\n(.*?)\S+ \[end\]", (ROOT / source).read_text())
    assert f"\n{marked[1]}```" in (ROOT / "docs/tasks" / page).read_text()


def test_every_package_has_one_version(tools):
    version = re.search(r'^version = "(.*)"', (ROOT / "Cargo.toml").read_text(), flags=re.M)[1]
    assert f'"version": "{version}"' in (ROOT / "js/package.json").read_text()
    assert f'version = "{version}"' in (ROOT / "python/Cargo.toml").read_text()
    assert f"Version: {version}" in (tools.lib / "pkgconfig/bsrefine.pc").read_text()
