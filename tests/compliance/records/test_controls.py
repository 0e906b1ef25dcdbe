import pytest

from compliance.models import MeterType
from compliance.register import read_register
from compliance.rules import assess
from tests import world
from tests.compliance.records.actions import REVISION, control, page, post, preview, refused, rows, sent
from tests.pages import text_of
from tests.stations.actions import Form, due, meter

TYPED = {"date": "2026-10-01", "kind": "revision", "outcome": "pass"}
POINTS = [{"flow": "80", "error": "-1.5", "uncertainty": "0.25"}, {"flow": "1600", "error": "0.4", "uncertainty": None}]
LIMITS = {"transition": "0.2", "low_limit": "2", "high_limit": "1"}


def judged(client, pk):
    """The limit of each test point, and whether it is met."""
    text = page(client, "control", pk).text
    body = text[text.index("<h3>As left") :].split("<tbody>")[1].split("</tbody>")[0]
    return [" ".join(text_of(line).split()[-2:]) for line in body.split("</tr>")[:-1]]


def test_points_that_are_typed_or_pasted_are_the_same_points(noord):
    pasted = "Fout (%)\tDebiet (m³/h)\tOnzekerheid\r\n0,4\t1600\t\r\n-1,5\t80\t±0,25\r\n\t\t\r\n"
    Form(noord, "control-add", meter("N-3")).save(**TYPED, as_found="80; -1.5; 0.25\n1600; 0.4", as_left=pasted)
    (row,) = rows("controls", date="2026-10-01")
    assert row["as_found"] == row["as_left"] == POINTS
    assert "<svg" in page(noord, "control", row["id"]).text.split("Error curve", 1)[1]


def test_points_survive_a_form_that_is_saved_as_it_opened_in_any_language(noord):
    points = [{"flow": "1.625", "error": "-0.125", "uncertainty": "0.105"}]
    pk = control("NOORD", as_left=points)
    noord.cookies["django_language"] = "nl"
    Form(noord, "control-edit", pk).save(bench="Other")
    assert rows("controls", date="2026-10-01")[0]["as_left"] == points


def test_a_bad_point_is_refused_with_its_line(noord):
    form = Form(noord, "control-add", meter("N-3"))
    for text, told in (
        ("80; 1\n160", "Line 2"),
        ("80; 1\n\n160; much", "Line 3"),
        ("0; 1", "Line 1"),
        ("80; 1; 0.2; 7", "Line 1"),
        ("Flow (l/min); Error\n80; 1", "Convert it"),
        ("Flow; Error", "A line holds"),
        ("1 600 0.4", "semicolons"),
        ("\n".join(f"{flow}; 0" for flow in range(1, 52)), "At most 50"),
    ):
        assert told in form.refused(**TYPED, as_left=text)["as_left"], text


def test_a_revision_without_new_parts_is_refused(fleet):
    assert refused("NOORD", "post", "controls/", REVISION | {"parts_replaced": False}) == (400, "parts_replaced")


def test_the_default_limits_are_two_percent_below_a_fifth_of_qmax_and_one_from_there(noord):
    world.load({"meters": "station,line,serial,installed_on,size\n102,1,N-3,2000-06-01,G1000"})  # Qmax 1,600
    errors = {319: "-2", 320: "1.01", 800: "-1"}
    pk = control(as_left=[{"flow": flow, "error": error} for flow, error in errors.items()])
    assert judged(noord, pk) == ["2 Yes", "1 No", "1 Yes"]
    assert "test points lie outside the limits: 1." in text_of(page(noord, "control", pk))
    assert due("102") == {"N-3": "2025-06-01"}


@pytest.mark.parametrize(
    ("as_found", "as_left", "expected"),
    [
        ("", "1600; 3.5", "2025-06-01"),
        ("1600; 0.2", "1600; -1.01", "2025-06-01"),
        ("1600; 3.5", "", "2025-06-01"),
        ("1600; 3.5", "1600; 1", "2041-10-01"),
        ("", "", "2041-10-01"),
    ],
)
def test_a_pass_starts_a_term_only_if_its_last_points_are_within_the_limits(fleet, as_found, as_left, expected):
    control(as_found=as_found, as_left=as_left)
    assert due("102") == {"N-3": expected}


def test_a_revision_left_outside_the_limits_is_shown_first_and_closes_no_doubt(noord):
    control(date="2026-09-30", outcome="fail")
    form = Form(noord, "control-add", meter("N-3"))
    assert "Does not count: its last test points lie outside" in text_of(form.warned(**TYPED, as_left="1600; 3.5"))
    form.save()
    assert due("102") == {"N-3": "2025-06-01", "corrective N-3": "2026-12-29"}


def test_the_term_follows_the_limits_of_the_meters_type(tso):
    control(as_left="1600; 0.8")
    Form(tso, "meter-type-add").save(make="Turbinex", high_limit="0.5")
    assert due("102") == {"N-3": "2025-06-01"}
    Form(tso, "meter-edit", meter("N-3")).save(make="Other")
    assert due("102") == {"N-3": "2041-10-01"}


def test_a_file_is_assessed_by_its_test_points_too(tmp_path):
    controls = "serial,date,kind,as_left\nN-3,2026-10-01,revision,1600; 3.5"
    (path := tmp_path / "register.zip").write_bytes(world.zipped(world.FLEET | {"controls": controls}))
    (station,) = assess(read_register(path, today=world.TODAY).facts, world.TODAY, ["102"])
    assert [str(each.due) for each in station.obligations] == ["2015-06-01"]  # new in 2000, and 15 years


def test_both_parties_are_told_of_a_failed_control_with_its_deadline(spocs):
    control(outcome="fail")
    told = [(each.address, each.body) for each in sent() if each.subject.startswith("Failed: Control of meter N-3")]
    assert sorted(address for address, _body in told) == ["spoc@noord.example", "spoc@tso.example"]
    assert all("30\N{NO-BREAK SPACE}Dec\N{NO-BREAK SPACE}2026" in body for _address, body in told)  # 90 days on


def test_the_closest_meter_type_gives_the_limits_and_a_signed_report_keeps_its_own(tso):
    world.load({"meters": "station,line,serial,installed_on,model\n102,1,N-3,2000-06-01,TX"})
    pk = control(as_left=POINTS)
    Form(tso, "meter-type-add").save(make="turbinex", low_limit="1.4", high_limit="0.5")
    post("TSO", "meter-types", LIMITS | {"make": "Other", "model": "TX", "high_limit": "0.1"})
    assert judged(tso, pk) == ["1.4 No", "0.5 Yes"]
    post("TSO", "meter-types", LIMITS | {"model": "TX", "high_limit": "0.3"})
    post("TSO", f"controls/{pk}/issue")
    Form(tso, "meter-type-delete", world.find(MeterType, make="", model__exact="TX").pk).save()
    assert judged(tso, pk) == ["2 Yes", "0.3 No"]


def test_only_the_tso_keeps_meter_types_and_each_once(fleet):
    post("TSO", "meter-types", LIMITS | {"make": "Turbinex"})
    assert [row["make"] for row in rows("meter-types", "NOORD")] == ["Turbinex"]
    assert refused("NOORD", "post", "meter-types/", LIMITS | {"make": "Other"}) == (403, "detail")
    assert refused("TSO", "post", "meter-types/", LIMITS | {"make": "TURBINEX"}) == (400, "technology")
    assert refused("TSO", "post", "meter-types/", LIMITS) == (400, "technology")


def test_the_form_shows_the_due_date_before_and_after(noord):
    form = Form(noord, "control-add", meter("N-3"))
    assert "N-3 1 Jun 2025 1 Oct 2041" in preview(form, **TYPED)
    unaccredited = preview(form, **TYPED, accredited="no")
    assert "Does not count" in unaccredited
    assert "N-3 1 Jun 2025 1 Jun 2025" in unaccredited
    assert due("102") == {"N-3": "2025-06-01"}


def test_a_control_that_brings_a_due_date_forward_is_saved_only_once_that_was_shown(noord):
    form = Form(noord, "control-add", meter("N-1"))
    shown = form.warned(date="2026-10-01", kind="recalibration", outcome="pass")
    assert "N-1 1 Mar 2045 1 Oct 2036" in text_of(shown)
    form.save()
    assert due("101")["N-1"] == "2036-10-01"


def test_a_recognition_for_one_dso_does_not_make_a_technique_count_at_another(noord, tso):
    post("TSO", "techniques", {"technique": "zuid acoustic", "accuracy": 1, "dso": "NOORD"})
    pk = control("NOORD", kind="in_service_check", technique="zuid acoustic")
    (own,) = rows("techniques", "NOORD", technique="zuid acoustic")
    for client, own_side in ((noord, "dso"), (tso, "tso")):
        assert "It starts no term" in text_of(page(noord, "control", pk))
        form = Form(client, "technique-edit", own["id"])
        assert [name for name in form.values if "recognised" in name] == [f"{own_side}_recognised_on"]
        form.save(**{f"{own_side}_recognised_on": "2026-01-01"})
    assert due("102") == {"N-3": "2031-10-01"}
