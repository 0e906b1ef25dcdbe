import re

from citygate.cli import COMMANDS
from compliance.register import read_register
from tests.paths import ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.S)


def anchors(page):
    titles = re.findall(r"^#+ (.*)", prose(page), flags=re.M)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def links(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
        yield (page.parent / path).resolve() if path else page, anchor


def test_every_link_leads_somewhere():
    dead = [
        (page.name, target.name, anchor)
        for page in PAGES
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert dead == []


def test_the_readme_leads_to_every_page():
    assert set(PAGES[1:]) <= {target for target, _anchor in links(PAGES[0])}


def test_every_command_and_setting_is_described():
    manual = "".join(page.read_text() for page in PAGES)
    source = "".join(path.read_text() for path in (ROOT / "citygate").rglob("*.py"))
    assert [name for name in COMMANDS if not re.search(rf"\| `{name}\b", manual)] == []
    assert [name for name in set(re.findall(r'"(CITYGATE_[A-Z_]+)"', source)) if name not in manual] == []


def test_the_first_imports_example_is_a_register(tmp_path):
    example = re.search(r"```csv\n(.*?)```", (ROOT / "docs/first-import.md").read_text(), flags=re.S)[1]
    (tmp_path / "stations.csv").write_text(example)
    register = read_register(tmp_path / "stations.csv")
    assert ([station.code for station in register.facts.stations], register.warnings) == (["21105", "21230"], [])
