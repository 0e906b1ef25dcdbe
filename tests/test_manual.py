"""The manual's links and pictures are whole, and it keeps step with the code."""

import re

from citygate.cli import COMMANDS
from compliance.register import read_register
from tests import world
from tests.paths import ROOT

DOCS = ROOT / "docs"
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(DOCS.rglob("*.md"))]
_SOURCE = {".py", ".html", ".js", ".typ", ".yaml", ".yml", ".example", ".service", ".conf"}


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.S)


def anchors(page):
    titles = re.findall(r"^#+ (.*)", prose(page), flags=re.M)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def links(page):
    """Yield the file and the anchor of each link and picture within the project."""
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        yield (page.parent / path).resolve() if path else page, anchor


def targets(page):
    return {target for target, _anchor in links(page)}


def test_every_link_and_picture_leads_somewhere():
    dead = [
        f"{page.relative_to(ROOT)}: {target.name}#{anchor}"
        for page in PAGES
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert dead == []


def test_the_readme_leads_to_the_index_and_the_index_to_every_page():
    assert {DOCS / "README.md", ROOT / "CHANGELOG.md"} <= targets(ROOT / "README.md")
    wanted = {ROOT / "CONTRIBUTING.md", *DOCS.rglob("*.md")} - {DOCS / "README.md"}
    assert wanted - targets(DOCS / "README.md") == set()


def test_every_picture_and_example_file_is_used_and_every_picture_is_described():
    files = {path for path in DOCS.rglob("*.*") if path.suffix != ".md"}
    assert files and files - set().union(*map(targets, PAGES)) == set()
    assert [page.name for page in PAGES if re.search(r"!\[\s*\]", prose(page))] == []


def test_every_page_that_the_code_names_exists():
    folders = [folder for folder in ROOT.iterdir() if folder.is_dir() and not folder.name.startswith(".")]
    files = [ROOT / "Makefile", *(path for folder in folders for path in folder.rglob("*") if path.suffix in _SOURCE)]
    named = {(path.name, page) for path in files for page in re.findall(r"docs/[\w/-]+\.md", path.read_text("utf-8"))}
    assert named and [(name, page) for name, page in named if not (ROOT / page).exists()] == []


def test_every_command_and_setting_is_described():
    commands, settings = ((DOCS / "reference" / name).read_text("utf-8") for name in ("commands.md", "settings.md"))
    source = "".join(path.read_text("utf-8") for path in (ROOT / "citygate").rglob("*.py"))
    assert [name for name in COMMANDS if not re.search(rf"\| `{name}\b", commands)] == []
    assert [name for name in set(re.findall(r'"(CITYGATE_[A-Z_]+)"', source)) if name not in settings] == []


def test_the_first_imports_example_is_a_register(tmp_path):
    example = re.search(r"```csv\n(.*?)```", (DOCS / "guide" / "first-import.md").read_text(), flags=re.S)[1]
    (tmp_path / "stations.csv").write_text(example)
    register = read_register(tmp_path / "stations.csv")
    assert ([station.code for station in register.facts.stations], register.warnings) == (["21105", "21230"], [])


def test_the_example_list_of_instruments_gives_each_its_place_and_its_next_test(empty, clock):
    examples = re.findall(r"```csv\n(.*?)```", (DOCS / "reference" / "register-files.md").read_text("utf-8"), re.S)
    [instruments] = [text for text in examples if text.startswith("instrument,")]
    world.load(
        {
            "stations": "station,dso,series\n02110,Net Noord,no",
            "meters": "station,line,serial,installed_on\n02110,1,00731,2001",
            "instruments": instruments,
        }
    )
    assert [(row["station"], row["line"], row["due"]) for row in world.rows(world.api("TSO"), "instruments")] == [
        ("02110", "1", "2027-03-12"),
        ("02110", None, "2027-05-04"),
    ]


def test_the_example_of_a_mapping_reads_the_workbook_that_it_describes(tmp_path):
    [document] = re.findall(r"```json\n(.*?)```", (ROOT / "docs/reference/mappings.md").read_text("utf-8"), re.DOTALL)
    (tmp_path / "mapping.json").write_text(document, "utf-8")
    header = ";;;Teller 1;;Sleutel;Wie\nNr OS;In serie?;Jaarvol. (Mm³);Serienr;IJking;;\n"
    (tmp_path / "own.csv").write_text(f"{header}7;;48,2;T-1;2020;A7;me\n", "utf-8")
    facts = read_register(tmp_path / "own.csv", mapping=tmp_path / "mapping.json").facts
    assert [(each.series, each.volumes) for each in facts.stations] == [(False, {2025: 48_200_000})]
    assert [each.kind for each in facts.controls] == ["recalibration"]
