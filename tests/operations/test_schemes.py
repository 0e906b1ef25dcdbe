from tests import world
from tests.operations.actions import PRESSURES, listed, made, messages, patch, post, refused, step, told
from tests.pages import text_of

ROUTE = "operating-schemes"


def test_the_dso_supplies_rising_pressures_for_a_station_of_the_tso(parties):
    assert post("TSO", ROUTE, PRESSURES).status_code == 403
    assert refused(post("NOORD", ROUTE, PRESSURES, station="101")) == {"station"}
    assert refused(post("ZUID", ROUTE, PRESSURES, top="14.699")) == {"top"}
    scheme = made("ZUID", ROUTE, PRESSURES)
    assert refused(patch("ZUID", ROUTE, scheme, mip="16.1")) == {"mip"}
    assert post("ZUID", ROUTE, PRESSURES).json()["id"] == scheme["id"]
    assert told() == [("maintenance@tso.example", "Downstream pressures · 90201 Zuidstad · Net Zuid")]


def test_an_operating_pressure_above_16_bar_is_a_special_case(parties):
    scheme = made("ZUID", ROUTE, PRESSURES, mop="16")
    assert (scheme["special_case"], scheme["warnings"]) == (False, [])
    assert patch("ZUID", ROUTE, scheme, mop="16.001").json()["special_case"]
    assert "special case" in messages()[-1].body


def test_the_dso_sees_only_the_version_shared_at_its_request_on_the_page_in_the_api_and_in_the_trail(parties):
    scheme, browser = made("ZUID", ROUTE, PRESSURES), world.portal("ZUID")

    def known():
        pages = (text_of(browser.get(page)) for page in (f"/{ROUTE}/{scheme['id']}/", "/audit/"))
        everything = str([*pages, listed("ZUID", "set-points"), listed("ZUID", "audit"), [m.body for m in messages()]])
        return [word for word in ("alfa", "bravo", "charlie") if word in everything]

    assert post("ZUID", "set-points", scheme=scheme["id"], settings="x").status_code == 403
    first = made("TSO", "set-points", scheme=scheme["id"], settings="alfa")
    made("TSO", "set-points", scheme=scheme["id"], settings="bravo")
    assert post("TSO", "set-points", scheme=scheme["id"], settings="bravo").json()["number"] == 2
    assert refused(step("TSO", ROUTE, scheme, "share")) == {"non_field_errors"}
    assert step("ZUID", ROUTE, scheme, "request").json()["requested_at"]
    assert step("ZUID", ROUTE, scheme, "share").status_code == 403
    assert known() == []
    assert "operations.setpoints" not in {row["type"] for row in listed("ZUID", "audit")}

    assert step("TSO", ROUTE, scheme, "share").json()["requested_at"] is None
    made("TSO", "set-points", scheme=scheme["id"], settings="charlie")
    assert known() == ["bravo"]
    assert world.api("ZUID").get(f"/api/v1/set-points/{first['id']}/").status_code == 404
    assert [row["number"] for row in listed("TSO", "set-points")] == [3, 2, 1]


def test_a_problem_stays_open_until_both_agree_to_the_same_solution(parties):
    about = {"scheme": made("ZUID", ROUTE, PRESSURES)["id"], "problem": "MIP too low"}
    assert refused(post("NOORD", "scheme-problems", about)) == {"scheme"}
    problem = made("TSO", "scheme-problems", about)
    assert post("TSO", "scheme-problems", about).json()["id"] == problem["id"]

    def agree(party, solution):
        return step(party, "scheme-problems", problem, "agree", solution=solution)

    proposals = (("TSO", "New valve"), ("TSO", "New valve"), ("ZUID", "Raise the MIP"))
    assert [agree(*each).json()["settled"] for each in proposals] == [False, False, False]
    assert listed("ZUID", ROUTE)[0]["open_problem"]
    assert agree("TSO", "Raise the MIP").json()["settled"]
    assert not listed("ZUID", ROUTE)[0]["open_problem"]
    assert refused(agree("ZUID", "New valve")) == {"non_field_errors"}
    assert [(address, subject.split(" · ")[0]) for address, subject in told()[1:]] == [
        ("maintenance@zuid.example", "Problem with an operating scheme"),
        ("maintenance@zuid.example", "Solution proposed"),
        ("maintenance@tso.example", "Solution proposed"),
        ("maintenance@zuid.example", "Problem settled"),
    ]
