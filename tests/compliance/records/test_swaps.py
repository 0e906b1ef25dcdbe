from tests import world
from tests.compliance.records.actions import check, control, page, pdf, preview, refused, rows, swap
from tests.pages import table_rows, text_of
from tests.stations.actions import Form, due, placement

SWAP = {"station": "102", "line": "1", "serial": "N-9", "installed_on": "2026-11-01"}


def conditions(client, **query):
    return {row[0]: row[-2] for row in table_rows(page(client, "spares", **query))}


def test_one_step_swaps_the_meter_and_records_its_certificate_and_cost_once(noord):
    form, typed = Form(noord, "placement-swap", placement("N-3")), {"serial": "N-9", "installed_on": "2026-11-01"}
    assert "N-9 – 1 Nov 2041" in preview(form, **typed)
    form.save(**typed, certificate="F-1", attachment=pdf(), amount="18000", paid_by="dso")
    assert due("102") == {"N-9": "2041-11-01"}
    ((certificate,), (cost,)) = rows("controls", serial="N-9"), rows("costs", station="102")
    assert (certificate["kind"], certificate["certificate"]) == ("initial_verification", "F-1")
    assert [row["name"] for row in rows("attachments", control=certificate["id"])] == ["certificate.pdf"]
    assert (cost["kind"], cost["date"], cost["amount"]) == ("replacement", "2026-11-01", "18000.00")
    assert form.refused(409, **typed)


def test_a_swap_with_any_fault_stores_none_of_its_parts(fleet):
    control(serial="N-SPARE")
    for wrong, field in (
        ({"line": "2"}, "line"),
        ({"station": "90201"}, "line"),
        ({"serial": "N-3"}, "serial"),
        ({"serial": "N-1"}, "serial"),
        ({"serial": "ZUID-SPARE"}, "serial"),
        ({"installed_on": "2000-05-31"}, "installed_on"),
        ({"certificate": "F-1", "amount": "100"}, "paid_by"),
        ({"serial": "N-SPARE", "certificate": "F-1"}, "certificate"),
    ):
        assert refused("NOORD", "post", "swaps/", SWAP | wrong) == (400, field), wrong


def test_the_list_of_spares_tells_what_each_would_bring(noord):
    check(volume_b="8200")
    swap("2", "N-8", "2026-12-02")
    swap("1", "N-9", "2026-12-02", station="102")
    assert conditions(noord) == {
        "N-2": "In doubt Meter failed a series check on 1 Dec 2026, 2.50% apart.",
        "N-3": "Meter revised and recalibrated on 1 Jun 2010.",
        "N-SPARE": "New: its term starts when it is placed.",
    }
    assert list(conditions(noord, in_doubt="true")) == ["N-2"]
    control(serial="N-2", date="2026-12-10")
    assert conditions(noord)["N-2"] == "Meter revised and recalibrated on 10 Dec 2026."


def test_a_spare_in_doubt_is_not_placed_before_the_form_has_said_so(noord):
    control(serial="N-SPARE", outcome="fail")
    shown = Form(noord, "placement-swap", placement("N-3")).warned(serial="N-SPARE")
    assert "Meter N-SPARE is in doubt, and brings that with it." in text_of(shown)


def test_the_preview_tells_nothing_of_another_dsos_meter(noord):
    control(serial="ZUID-SPARE", outcome="fail")
    form = Form(noord, "placement-swap", placement("N-3"))
    assert preview(form, serial="ZUID-SPARE") == preview(form, serial="N-9").replace("N-9", "ZUID-SPARE")
    assert "in doubt" in preview(Form(world.portal("TSO"), "placement-swap", placement("N-3")), serial="ZUID-SPARE")
