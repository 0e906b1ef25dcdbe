"""The command, and `inspect` on what it writes."""

import json
import random
import re
import subprocess
import sys
from pathlib import Path

import pytest
from lxml import etree

from citygate.cli import main
from formats.tables.sources import InputFile
from formats.toe import parsing, schema, writing
from formats.toe.inspector import inspect
from tests.market.toe.tables import (
    BRP,
    BRP_2,
    FSP,
    FSP_2,
    POINT,
    POINT_2,
    POINT_3,
    SUP,
    SUP_2,
    observations,
    row,
    table,
)

FIRST, TWO, TWO_AGAIN = "2026-10-01T00:00+02:00", "2026-10-25T02:00+02:00", "2026-10-25T02:00+01:00"
VOLUMES = table(
    row(FIRST, "100.0004"),
    row(FIRST, "0.0004", POINT_2),
    row(TWO, 7),
    row(TWO_AGAIN, "8.25"),
    row("2026-10-02 00:00", 0),
    row(FIRST, 20, POINT_2, regime="Opt-Out", fsp=FSP_2, brp=BRP_2, way="DeliveryDown"),
    row(FIRST, 0, POINT_2, sup=SUP_2, supply="Injection"),
    row(FIRST, 3, POINT_3, sup=SUP_2, regime="Pass-Through"),
    row(FIRST, 4, POINT_3, sup=SUP_2, regime="Pass-Through", fsp=FSP_2),
)
SUMMED, UP, DOWN = (
    {1: "100.001", 2313: "7.000", 2317: "8.250"},
    ("Off-take", "DeliveryUp"),
    ("Off-take", "DeliveryDown"),
)


def arguments(folder, text=VOLUMES):
    (folder / "in").mkdir(exist_ok=True)
    (folder / "in/volumes.csv").write_text(text)
    return ["toe", str(folder / "in"), "--month", "2026-10", "--output", str(folder / "out"), "--format", "json"]


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """By type and receiver, from a process that has not loaded Django."""
    folder = tmp_path_factory.mktemp("toe")
    program = "import sys; from citygate.cli import main; sys.exit(main() or 'django' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", program, *arguments(folder)], capture_output=True, check=True)
    names = json.loads(done.stdout)["files"]
    assert sorted(path.name for path in (folder / "out").iterdir()) == names
    return {
        re.fullmatch(r"(TOE0\d)-02-(\d{10})-202610-[0-9A-F]{12}\.xml", name).groups(): folder / "out" / name
        for name in names
    }


def test_each_receiver_gets_its_own_sums_and_pass_through_goes_to_the_supplier_alone(made):
    assert {key: observations(path.read_bytes()) for key, path in made.items()} == {
        ("TOE01", FSP): {(SUP, "CSM", BRP, *UP): SUMMED},
        ("TOE01", FSP_2): {(SUP, "Opt-Out", BRP_2, *DOWN): {1: "20.000"}},
        ("TOE02", SUP): {(BRP, FSP, "CSM", *UP): SUMMED, (BRP_2, FSP_2, "Opt-Out", *DOWN): {1: "20.000"}},
        ("TOE03", SUP_2): {(POINT_3, "Pass-Through", *UP): {1: "7.000"}},
        ("TOE04", BRP): {(SUP, FSP, "CSM", *UP): SUMMED},
        ("TOE04", BRP_2): {(SUP, FSP_2, "Opt-Out", *DOWN): {1: "20.000"}},
    }
    roots = [etree.parse(path) for path in made.values()]
    assert all(map(schema.validator().validate, roots)) and len({root.findtext("TransactionID") for root in roots}) == 1
    supplier = etree.parse(made["TOE02", SUP])
    assert [each.text for each in supplier.iter() if each.tag.endswith("Counter")] == list("2113111")
    period = ["2026-10-01T00:00:00.000+02:00", "2026-11-01T00:00:00.000+01:00", "PT15M"]
    assert [each.text for each in supplier.find(".//TimeSeriesPeriod")] == period
    assert not any(POINT in path.read_text() for path in made.values())


def test_a_bad_row_a_failed_check_or_a_failing_disk_leaves_no_file(tmp_path, capsys, monkeypatch):
    assert main(arguments(tmp_path, VOLUMES + row(FIRST, "much"))) == 2
    assert "volumes.csv, row 11, column “power”: “much” is not a number" in capsys.readouterr().err
    with monkeypatch.context() as patch, pytest.raises(RuntimeError, match="does not fit the schema"):
        patch.setattr(writing, "_OBSERVATION", writing._OBSERVATION.replace(b"%03d", b"%04d"))
        main(arguments(tmp_path))
    with monkeypatch.context() as patch, pytest.raises(RuntimeError, match="same total"):
        patch.setattr(writing, "FILE_TYPES", writing.FILE_TYPES[:3])
        main(arguments(tmp_path))
    rename = Path.rename
    monkeypatch.setattr(Path, "rename", lambda path, to: rename(path, to / "x" if "TOE04" in to.name else to))
    assert main(arguments(tmp_path)) == 2
    assert list((tmp_path / "out").iterdir()) == []


def test_inspect_summarises_each_type(made, capsysbinary):
    for (kind, _receiver), path in made.items():
        assert main(["inspect", str(path), "--format", "json"]) == 0
        report = json.loads(capsysbinary.readouterr().out)
        assert (report["type"], report["faults"]) == (f"toe/{kind}", [])
        if kind == "TOE02":
            assert (report["records"], report["totals"]) == (4, {"KWT": "135.251"})
            assert (report["first"], report["last"]) == ("2026-10-01T00:00:00+02:00", "2026-10-25T02:00:00+01:00")


def changed(made, old, new, name=None):
    path = made["TOE02", SUP]
    text, count = re.subn(old, new, path.read_text(), count=1, flags=re.DOTALL)
    assert count
    return inspect(InputFile(name or path.name, text.encode()))


def test_another_writers_namespaces_commas_spellings_and_order_make_no_difference(made):
    path = made["TOE02", SUP]
    text = (
        re.sub(r"(<Quantity>\d+)\.", r"\1,", path.read_text())
        .replace("FSPSeries", "FspSeries")
        .replace(":00.000+", "+")
    )
    text = re.sub(r"(<Position>\d+</Position>)(<Quantity>.*</Quantity>)", r"<!-- kW -->\2\1", text)
    period = re.search("<TimeSeriesPeriod>.*?</TimeSeriesPeriod>", text, re.DOTALL)[0]
    text = text.replace(period, "").replace("</Aggregated", f"{period}</Aggregated")
    text = re.sub(r"<(/?)(?=\w)", r"<\1t:", text).replace("Supplier>", 'Supplier xmlns:t="urn:x" t:v="2">', 1)
    report = inspect(InputFile(path.name, text.replace("UTF-8", "UTF-16").encode("utf-16")))
    assert report == inspect(InputFile(path.name, path.read_bytes()))


@pytest.mark.parametrize(
    ("old", "new", "code", "line", "records"),
    [
        ("<BRPCounter>2", "<BRPCounter>3", "counter", 6, 4),
        ("<ObservationCounter>3", "<ObservationCounter>30", "counter", 18, 4),
        (">7.000<", ">0.000<", "schema", 25, 3),
        (">100.001<", ">100.0011<", "schema", 24, 3),
        (">2317<", ">2981<", "schema", 26, 3),
        (">2317<", ">2313<", "repeat", 26, 3),
        (">CSM<", ">Pass-Through<", "schema", 12, 4),
        (">KWT<", ">MAW<", "schema", 17, 1),
        ("2026-11-01T00:00:00.000.01", "2026-11-01T00:00:00.000+02", "period", 19, 1),
        (f"<ReceiverID>{SUP}", f"<ReceiverID>{SUP_2}", "name", None, 4),
    ],
)
def test_a_fault_names_its_line_and_leaves_out_only_what_it_touches(made, old, new, code, line, records):
    report = changed(made, old, new)
    assert [(each.level, each.code, each.place.row) for each in report.faults] == [("error", code, line)]
    assert (report.refused, report.summary.records) == (False, records)


def test_march_has_no_position_2973(made):
    text = made["TOE01", FSP].read_text().replace(">2313<", ">2972<").replace(">2317<", ">2973<")
    text = text.replace("10-01T00:00:00.000+02", "03-01T00:00:00.000+01").replace(
        "11-01T00:00:00.000+01", "04-01T00:00:00.000+02"
    )
    report = inspect(InputFile(f"TOE04-01-{FSP}-202610-A7430C4.xml", text.encode()))
    assert [(each.level, each.code) for each in report.faults] == [
        ("warning", "name"),
        *[("error", "name")] * 2,
        ("error", "position"),
    ]
    assert report.summary.last.isoformat() == "2026-03-31T23:45:00+02:00"


def test_entities_depth_size_and_a_cut_refuse_the_file(made, tmp_path, monkeypatch):
    (tmp_path / "secret").write_text("top secret")
    laughs = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    for declared, used in (
        (f'<!ENTITY e SYSTEM "{(tmp_path / "secret").as_uri()}">', "e"),
        (f'<!ENTITY e0 "ha">{laughs}', "e9"),
    ):
        report = changed(made, r"(<Aggr.*?<ReceiverID>)", rf"<!DOCTYPE a [{declared}]>\1&{used};")
        assert report.refused and [str(each.message) for each in report.faults] == [
            "A document type or an entity is not allowed here."
        ]
    monkeypatch.setattr(parsing, "MOST_ELEMENTS", 100)
    for new, cause in (
        ("<a>" * 99, "nested"),
        ("<a/>" * 101, "100 elements"),
        ("<Observation/>" * 101, "100 elements"),
        ("", "well-formed"),
    ):
        report = changed(made, "</BRPSeries>.*", new)
        assert report.refused and cause in str(report.faults[-1]) and report.summary.type == "toe/TOE02"


def test_a_damaged_file_gets_a_report_and_never_a_crash(made):
    chance, path = random.Random(4), made["TOE02", SUP]
    parts = re.split(r"(<[^>]*>)", path.read_text())
    odd = [
        *parts,
        "-1",
        "1e9",
        "9" * 30,
        "+1",
        "9999-12-31T23:00:00-14:00",
        "2026-10-01T00:00:00",
        "<x/>",
        "&#0;",
        "\x00",
    ]
    refused = 0
    for _ in range(300):
        own = list(parts)
        for _ in range(chance.randint(1, 3)):
            own[chance.randrange(2, len(own), 2 if chance.random() < 0.8 else 1)] = chance.choice(odd)
        report = inspect(InputFile(path.name, "".join(own).encode()))
        refused += report.refused
        assert report.faults or report.summary.records == 4
    assert 30 < refused < 270
