from core.scope import acting_as
from operations.queries.overview import open_items
from tests import world
from tests.operations.actions import (
    PRESSURES,
    VISIT,
    WORKS,
    incident,
    listed,
    made,
    messages,
    post,
    refused,
    step,
    told,
)
from tests.pages import links, text_of


def test_entering_and_leaving_each_tell_the_other_dispatching_once(parties):
    browser = world.portal("TSO")
    assert "/stations/101/visit/" in links(browser.get("/stations/101/"))
    assert b'value="Tso engineer"' in browser.get("/stations/101/visit/").content
    for _twice in range(2):
        page = browser.post("/stations/101/visit/", {"visitor": "Nora Claes"}, follow=True)
    assert "Nora Claes On site" in text_of(page)
    (sign_out,) = (each for each in links(page) if each.endswith("/sign-out/"))
    assert world.portal("NOORD").post(sign_out).status_code == 403
    for _twice in range(2):
        page = browser.post(sign_out, follow=True)
    assert "Nora Claes" not in text_of(page)
    assert told() == [
        ("dispatching@noord.example", "Visitor on site · 101 Chênée · Transgas"),
        ("dispatching@noord.example", "Visitor has left · 101 Chênée · Transgas"),
    ]


def test_nobody_enters_unless_their_party_vouches_for_them(parties):
    assert refused(post("TSO", "visits", VISIT, competent=False)) == {"competent"}
    assert made("TSO", "visits", VISIT)["voucher"] == "Tso engineer"


def test_after_12_hours_a_visitor_never_signed_out_and_must_before_entering_again(parties, clock):
    visit = made("TSO", "visits", VISIT)
    clock.move_to("2026-12-25T23:59+01:00")
    assert [row["status"] for row in listed("NOORD", "visits")] == ["on_site"]
    clock.move_to("2026-12-26T00:01+01:00")
    assert [row["id"] for row in listed("NOORD", "visits", status="forgotten")] == [visit["id"]]
    assert refused(post("TSO", "visits", VISIT)) == {"visitor"}
    for impossible in ("2026-12-25 11:59", "2026-12-26 09:00"):
        assert refused(step("TSO", "visits", visit, "sign-out", left_at=impossible)) == {"left_at"}
    assert step("TSO", "visits", visit, "sign-out", left_at="2026-12-25 15:00").json()["status"] == "left"
    assert made("TSO", "visits", VISIT)["id"] != visit["id"]


def test_either_party_keeps_the_key_arrangements_whose_text_is_in_no_mail_or_audit_entry(parties):
    made("NOORD", "key-arrangements", station="101", arrangement="Safe by the gate")
    assert post("TSO", "key-arrangements", station="101", arrangement="Safe by the door").status_code == 200
    assert "Safe by the door" in text_of(world.portal("NOORD", "reader").get("/stations/101/operations/"))
    mails = messages()
    assert [each.address for each in mails] == ["maintenance@tso.example", "maintenance@noord.example"]
    assert "Safe" not in str([each.body for each in mails]) + str(listed("TSO", "audit"))


def test_one_query_gives_open_couplings_who_is_on_site_and_what_waits_for_my_party(parties, django_assert_num_queries):
    coupling = {"kind": "coupling", "station": "101", "other_gos": "Noord 2", "description": "Hold the pressure"}
    made("NOORD", "notices", coupling, incident=incident("NOORD", "101"))
    made("TSO", "notices", WORKS)
    made("TSO", "visits", VISIT)
    step("TSO", "visits", made("TSO", "visits", VISIT, visitor="Gone"), "sign-out")
    scheme = made("ZUID", "operating-schemes", PRESSURES)
    step("ZUID", "operating-schemes", scheme, "request")
    made("TSO", "scheme-problems", scheme=scheme["id"], problem="Too high")

    def seen(party):
        with acting_as(world.user(party).viewer()), django_assert_num_queries(1):
            view = open_items()
        return len(view.couplings), [row["subject"] for row in view.on_site], [row["kind"] for row in view.to_answer]

    assert seen("NOORD") == (1, ["Nora Claes"], ["major_works"])
    assert seen("TSO") == (1, ["Nora Claes"], ["request"])
    assert seen("ZUID") == (0, [], ["problem"])
