import pytest

from tests import world
from tests.compliance.certificates.writing import certificate, quantity, result, upload
from tests.compliance.instruments.actions import placed, readings, standard
from tests.compliance.records.actions import post, refused, rows
from tests.pages import text_of
from tests.paths import PUBLIC
from tests.stations.actions import Form, _Fields, meter

pytestmark = pytest.mark.usefixtures("fleet")

PTB = PUBLIC / "ptb-dcc-temperature.xml"
IN_KPA = quantity("referenceValue", "1000 2000", r"\kilo\pascal")
FOUND = result(IN_KPA, quantity("measuredValue", "10.05 20.1", r"\bar", "0.005"), status="beforeAdjustment")
LEFT = result(IN_KPA, quantity("measurementError", "1 -2", r"\kilo\pascal", "0.5", "1"), status="afterAdjustment")
ALONE = result(IN_KPA, quantity("measuredValue", "10.01 20", r"\bar", "0.01"))


def read(content, **subject):
    found = post(
        "NOORD", "certificates", (subject or {"instrument": "PT-1"}) | {"file": upload(content)}, format="multipart"
    )
    return found["values"], " ".join(found["notes"])


def filled_in(client, route, pk, content):
    """The form that the upload leads to, and its text."""
    form = Form(client, route, pk)
    form.url = form.post(file=upload(content)).url
    shown = client.get(form.url)
    form.values = _Fields(shown.text).values
    return form, text_of(shown)


@pytest.mark.skipif(not PTB.exists(), reason="PTB's example is outside data, in ../shared/public.")
def test_ptbs_own_example_fills_in_a_test_and_is_kept_with_it(noord):
    pk, _placement = placed("TT-1", "temperature_transmitter")
    form, shown = filled_in(noord, "instrument-certificate", pk, PTB.read_bytes())
    assert all(
        note in shown for note in ("does not name TT-1", "string-manufacturer-measuringEquipment-1", "22 Oct 1959")
    )
    assert ("do not follow" in shown, rows("instrument-tests")) == (False, [])
    form.save()
    (test,) = rows("instrument-tests")
    assert [test[name] for name in ("date", "tested_by", "uncertainty", "error_as_found", "verdict")] == [
        *("1957-08-13", "Kalibrierfirma GmbH", "0.061", "0.107", "pass")
    ]
    assert test["as_found"][::4] == readings(("33.098", "33.17"), ("320.004", "319.92"))
    (kept,) = rows("attachments", instrument_test=test["id"])
    assert world.api("TSO").get(f"/api/v1/attachments/{kept['id']}/content/").content == PTB.read_bytes()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "iso-8859-1"])
def test_units_stages_and_standards_are_read_in_any_encoding(encoding):
    placed()
    standard()
    text = certificate("pt-1", FOUND, LEFT).replace("utf-8", encoding.removesuffix("-sig"))
    values, notes = read(text.replace("\n", "\r\n").encode(encoding))
    assert values == {
        "instrument": "PT-1",
        "date": "2026-11-03",
        "certificate": "C-77",
        "tested_by": "Labo Fictif Liège",
        "as_found": readings(("10", "10.05"), ("20", "20.1")),
        "as_left": readings(("10", "10.01"), ("20", "19.98")),
        "standard": "REF-1",
        "uncertainty": "0.1",  # 0.5 kPa at k = 1 is 0.01 bar at k = 2, of 10 bar
    }
    assert "does not name" not in notes
    assert post("NOORD", "instrument-tests", values)["verdict"] == "pass"


@pytest.mark.parametrize(
    ("results", "note"),
    [
        ([ALONE, ALONE], "unclear whether it is as found or as left"),
        ([ALONE.replace(r"\kilo\pascal", r"\psi")], r"Its units: \bar \psi"),
        ([ALONE.replace("10.01 20", "10.01")], "is not read"),
        ([ALONE.replace("10.01 20", "10.01 NaN")], "is not read"),
        ([ALONE.replace("1000 2000", "1e19 1e999999")], "is not read"),
        ([ALONE.replace("1000 2000", "1e19 1e-19")], "is not filled in"),
        ([], "It has no results"),
    ],
)
def test_what_cannot_be_mapped_is_said_and_left_empty(results, note):
    placed()
    values, notes = read(certificate("PT-1", *results))
    assert (note in notes, values.keys() & {"as_found", "as_left", "uncertainty"}) == (True, set())


def test_a_meters_certificate_fills_in_a_control_but_not_its_kind(noord):
    flows = quantity("referenceValue", "0.1 0.25", r"\metre\tothe{3}\second\tothe{-1}")
    content = certificate("N-3", result(flows, quantity("measurementError", "0.004 -0.0015", r"\one", "0.002")))
    form, shown = filled_in(noord, "meter-certificate", meter("N-3"), content)
    assert "The kind of control" in shown
    assert form.refused().keys() == {"kind"}
    form.save(kind="recalibration")
    (control,) = rows("controls", date="2026-11-03")
    assert [list(point.values()) for point in control["as_found"]] == [["360", "0.4", "0.2"], ["900", "-0.15", "0.2"]]
    assert (control["bench"], len(rows("attachments", control=control["id"]))) == ("Labo Fictif Liège", 1)


@pytest.mark.parametrize(
    "content",
    [
        b"%PDF-1.4 scan %%EOF",
        certificate("PT-1", ALONE)[:-40],
        "<report/>",
        certificate("&a;").replace("?>", '?><!DOCTYPE d [<!ENTITY a "PT-1">]>'),
        certificate("PT-1", result(quantity("referenceValue", "1 " * 1001, r"\bar"))),
    ],
    ids=["pdf", "cut", "other", "entity", "long"],
)
def test_another_file_is_refused_at_its_field(content):
    placed()
    given = {"instrument": "PT-1", "file": upload(content)}
    assert refused("NOORD", "post", "certificates/", given, format="multipart") == (400, "file")


def test_an_uploaded_certificate_is_only_for_its_uploader_and_its_instrument(noord, tso):
    first, second = placed()[0], placed("PT-2", line="2")[0]
    form, _shown = filled_in(noord, "instrument-certificate", first, certificate("PT-1", ALONE))
    assert tso.get(form.url).status_code == 400
    assert noord.get(form.url.replace(f"/{first}/", f"/{second}/")).status_code == 400


@pytest.mark.parametrize(
    ("subject", "unit", "reference", "other"),
    [
        ({"serial": "N-3"}, r"\metre\tothe{3}\hour\tothe{-1}", "1e-12", ("measuredValue", "1e12", None)),
        ({"instrument": "PT-1"}, r"\bar", "1e19", ("measurementError", "1e19", r"\one")),
    ],
)
def test_absurd_figures_are_left_out_with_a_note(subject, unit, reference, other):
    placed()
    table = result(quantity("referenceValue", reference, unit), quantity(other[0], other[1], other[2] or unit))
    values, notes = read(certificate("PT-1", table), **subject)
    assert ("as_found" in values, "is not filled in" in notes) == (False, True)


def test_many_unread_quantities_are_counted_and_hide_no_other_note():
    placed()
    extra = "".join(quantity(f"other{number}", "1 2", r"\bar") for number in range(23))
    _values, notes = read(certificate("PT-1", LEFT.replace(IN_KPA, IN_KPA + extra), FOUND.replace(r"\bar", r"\psi")))
    assert notes.count("The quantity") == 20
    assert all(note in notes for note in ("not read: 3.", "The result “Table” is not read", "gauge pressures"))


@pytest.mark.parametrize(
    ("errors", "unit", "is_noted"),
    [
        ("5 10", r"\kilo\pascal", False),
        ("0.058 0.1", r"\bar", False),  # 10.05 and 10 may be 10.054 and 9.996
        ("0.5 0.5", r"\percent", False),
        ("-0.05 -0.10", r"\bar", True),
        ("0.5 3", r"\percent", True),
    ],
)
def test_errors_that_do_not_follow_from_the_measured_values_are_noted(errors, unit, is_noted):
    placed()
    table = result(
        IN_KPA, quantity("measuredValue", "10.05 20.10", r"\bar"), quantity("measurementError", errors, unit)
    )
    values, notes = read(certificate("PT-1", table))
    assert (values["as_found"], "do not follow" in notes) == (readings(("10", "10.05"), ("20", "20.1")), is_noted)


def test_of_several_items_only_its_own_result_is_read_and_one_that_names_none_is_noted():
    def of(item, table):
        return table.replace("<dcc:measurementResult>", f'<dcc:measurementResult refId="{item}">')

    def with_another(*results):
        other = "<dcc:identifications><dcc:identification><dcc:value>PT-2</dcc:value></dcc:identification>"
        items = f'<dcc:item id="b">{other}</dcc:identifications></dcc:item><dcc:item id="a">'
        return read(certificate("PT-1", *results).replace("<dcc:item>", items))

    placed()
    values, notes = with_another(of("b", FOUND), of("a", ALONE))
    assert values["as_found"] == readings(("10", "10.01"), ("20", "20"))
    assert ("it is of PT-2" in notes, "several items" in notes) == (True, False)
    assert "several items" in with_another(ALONE)[1]


def test_a_temperatures_error_is_not_read_as_a_percentage():
    placed("TT-1", "temperature_transmitter")
    table = result(quantity("referenceValue", "293.15", r"\kelvin"), quantity("measurementError", "0.2", r"\percent"))
    values, notes = read(certificate("TT-1", table), instrument="TT-1")
    assert ("as_found" in values, r"Its units: \kelvin \percent" in notes) == (False, True)
