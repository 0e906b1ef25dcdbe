import pytest

from common.gas_time import ELECTRICITY
from core.audit.models import AuditEntry
from core.parties.models import Party
from core.scope import acting_as, unscoped
from metering.models import AccessPoint, Point
from metering.queries.matching import match
from metering.queries.points import IS_WAITING
from stations.models import Line, Station
from tests import world
from tests.metering.sending import DAY, EAN_101, foresee, row, send, volumes

pytestmark = pytest.mark.usefixtures("fleet")

LINE_1, LINE_2, HOUSE, SHOP = "200000000200000019", "200000000200000026", "200000000200000118", "200000000200000125"


def outcomes(*names, sender=None):
    points = [
        Point(ean=ean, station_name=station, node_name=node, line_name=line) for ean, station, node, line in names
    ]
    with unscoped():
        return [
            str(reason)
            if link is None
            else f"{Line.objects.filter(pk=link.line).first() or Station.objects.get(pk=link.station).code} {link.node}"
            for link, reason, _station in match(sender, points)
        ]


def points(party, **query):
    return world.rows(world.api(party), "metering-points", **query)


def act(party, pk, action, role="engineer", **payload):
    return world.api(party, role).post(f"/api/v1/metering-points/{pk}/{action}/", payload, format="json")


def test_a_name_links_only_where_all_that_it_says_agrees():
    world.load(
        {
            "stations": "station,dso,series,node\n101,NOORD,yes,30000\n102,NOORD,no,41 / 42\n90201,ZUID,yes,42",
            "meters": f"station,line,serial,installed_on,line_ean\n101,1,N-1,2015-03-01,{LINE_1}",
        }
    )
    cases = {
        (LINE_1, "", "", ""): "101 · 1 ",
        (LINE_1, EAN_101, "30000", "7"): "101 · 1 30000",
        (LINE_2, EAN_101, "030000", "2"): "101 · 2 30000",
        ("", "", "30000", "02"): "101 · 2 30000",
        (EAN_101, "", "", "1"): "101 · 1 ",
        (EAN_101, "", "", ""): "101 ",
        ("", "", "41", ""): "102 41",
        ("", "90201", "42", ""): "90201 42",
        ("", "", "42", ""): "It could be at more than one station: 102, 90201.",
        (LINE_1, "", "41", "1"): "The file’s EANs, station and node point to different stations: 101, 102.",
        (LINE_1, "", "", "2"): "At station 101 this EAN is that of line 1, but the file says line 2.",
        (LINE_2, "101", "", "1"): "Line 1 of station 101 has another EAN.",
        (LINE_2, "101", "", ""): "Station 101 has no line with this EAN.",
        ("", SHOP, "30000", "1"): f"Station 101 has another EAN than the file’s {SHOP}.",
        ("", "103", "30000", "1"): "Station 103 is not known.",
        ("", "101", "", "3"): "Station 101 has no line 3.",
        ("", "", "41", "1"): "The file says node 41, and station 102 has 41 / 42. Give its lines their EANs.",
        ("", "", "", "1"): "The file names no station.",
    }
    assert {name: outcomes(name)[0] for name in cases} == cases
    assert outcomes(("", "", "42", ""), sender=world.find(Party, code="NOORD").pk) == ["102 42"]
    rivals = outcomes((HOUSE, "101", "", "2"), (SHOP, "101", "", "2"))
    assert rivals == ["Another point, with another EAN or node, is also line 2 of 101."] * 2


def test_a_point_is_linked_corrected_undone_and_set_aside_on_the_pages():
    send("NOORD", row([5], node="<b>9", line="A"))
    noord, pk = world.portal("NOORD"), points("NOORD")[0]["id"]

    def submit(page, **values):
        shown = noord.get(page := f"/metering/points/{pk}/{page}/").context["form"].fingerprint
        return noord.post(page, values | {"shown": shown})

    listed = noord.get("/metering/waiting/").text
    assert "No station has node &lt;b&gt;9." in listed and "<b>9" not in listed and "noord<wbr>.txt" in listed
    assert "Node in the file" in noord.get("/metering/waiting/?export=csv").getvalue().decode()
    assert "Station 90201 is not known" in submit("link", station="90201", line="1").text
    assert submit("link", station="101", line="1").status_code == 302
    assert (volumes("101", 1), volumes("102", 1)) == ([5], [None])
    submit("link", station="102", line="", node="")
    assert (volumes("101", 1), volumes("102", 1)) == ([None], [5])
    assert "/metering/stations/102/" in noord.get("/metering/linked/").text
    submit("unlink")
    assert volumes("102", 1) == [None]
    with acting_as(world.user("NOORD").viewer()):
        assert Point.objects.filter(IS_WAITING).count() == 1
        submit("set-aside")
        assert Point.objects.filter(IS_WAITING).count() == 0
        entries = AuditEntry.objects.filter(subject_type="metering.point")
        assert [entry.user_id for entry in entries] == [world.user("NOORD").pk] * 4
    assert "&lt;b&gt;9" in noord.get("/metering/set-aside/").text
    again = foresee("NOORD", row([6], node="<b>9", line="A"))
    assert (again.figures["set_aside_points"], again.figures["waiting_points"], again.faults) == (1, 0, [])


def test_only_an_engineer_of_the_sender_or_the_tso_decides_and_a_dsos_values_stay_with_it():
    send("NOORD", row([5], node="9"), row([1], clock=ELECTRICITY, ean=HOUSE))
    send("TSO", row([6], station="101", line="1"))
    electric, own = (each["id"] for each in points("NOORD"))
    (of_tso,) = (each["id"] for each in points("TSO", state="linked"))
    assert points("ZUID") == []
    assert act("ZUID", own, "link", station="90201").status_code == 404
    assert act("NOORD", of_tso, "unlink").status_code == 404
    assert act("NOORD", own, "set-aside", role="reader").status_code == 403
    assert "only to its own" in act("TSO", own, "link", station="90201").text
    assert "only to its own" in act("TSO", own, "link-access-point", ean=SHOP, dso="ZUID").text
    assert "electricity" in act("NOORD", electric, "link", station="101").text
    linked = act("TSO", own, "link", station="102").json()
    assert (linked["state"], linked["station"], linked["node"], linked["first_day"]) == ("linked", "102", "9", DAY)


def test_waiting_points_link_by_themselves_unless_someone_undid_their_link():
    for party in ("NOORD", "ZUID"):
        send(party, row([1 if party == "NOORD" else 9], ean=LINE_1), row([2], station="101", line="3"))
    line = world.find(Line, station__code="102").pk
    world.api("NOORD").patch(f"/api/v1/lines/{line}/", {"line_ean": LINE_1}, format="json")
    assert volumes("102", 1) == [1]
    assert {each["state"] for each in points("ZUID")} == {"waiting"}

    (linked,) = points("NOORD", state="linked")
    assert act("NOORD", linked["id"], "unlink").json()["reason"] == "The register suggests 102 · 1."
    world.load({"meters": "station,line,serial,installed_on\n101,3,N-4,2026-01-01"})
    assert (volumes("101", 1), volumes("102", 1)) == ([2], [None])
    assert send("NOORD", row([3], ean=LINE_1)).figures["waiting_points"] == 1
    assert volumes("102", 1) == [None]

    world.load({"changes": "station,from,dso\n101,2026-12-01,ZUID"})
    assert [each["line"] for each in points("ZUID", state="linked")] == ["3"]


def test_a_link_that_the_register_now_contradicts_or_the_file_cannot_confirm_is_reported():
    lines = world.api("NOORD"), *(world.find(Line, station__code="101", name=name).pk for name in "12")
    lines[0].patch(f"/api/v1/lines/{lines[1]}/", {"line_ean": LINE_1}, format="json")
    send("NOORD", row([1], ean=LINE_1))
    for pk, ean in zip(lines[1:], (LINE_2, LINE_1), strict=True):
        lines[0].patch(f"/api/v1/lines/{pk}/", {"line_ean": ean}, format="json")
    (fault,) = foresee("NOORD", row([2], ean=LINE_1)).faults
    assert str(fault.message) == f"The register now puts {LINE_1} elsewhere. Check its link."

    send("NOORD", row([1], line="1"))
    act("NOORD", points("NOORD", state="waiting")[0]["id"], "link", station="102", line="1")
    assert str(foresee("NOORD", row([2], line="1")).faults[0].message).endswith("its values go to station 102.")


def test_a_files_waiting_eans_become_access_points_at_once():
    world.load(
        {"stations": f"station,dso,series,gos,gos_ean\n101,NOORD,yes,Noord 1,{LINE_1}\n90201,ZUID,yes,Zuid 1,{LINE_2}"}
    )
    send(
        "NOORD", row([1], ean=HOUSE, gos=LINE_1), row([1], clock=ELECTRICITY, ean=HOUSE, gos=LINE_2), row([1], node="9")
    )
    noord, page = world.portal("NOORD"), "/metering/waiting/access-points/"
    form = noord.get(page)
    assert "noord.txt: 2 waiting" in form.text
    ids = [each["id"] for each in points("NOORD")]
    route = "/api/v1/metering-points/add-access-points/"
    assert "is not an access point" in world.api("NOORD").post(route, {"ids": ids}, format="json").text
    assert "is not known" in world.api("ZUID").post(route, {"ids": ids[:1]}, format="json").text
    noord.post(page, {"file": points("NOORD")[0]["file_id"], "shown": form.context["form"].fingerprint})
    added = world.rows(world.api("NOORD"), "access-points")
    assert [(each["ean"], each["commodity"], each["gos"]) for each in added] == [
        (HOUSE, "gas", "Noord 1"),
        (HOUSE, "electricity", None),
    ]
    assert [each["access_point"] for each in points("NOORD")] == [HOUSE, HOUSE, None]


def test_a_dso_cannot_draw_values_from_the_tsos_file_about_another_by_adding_their_ean():
    world.load({"parties": "code,name,role,gln\nNOORD,Net Noord,dso,2000000000022"})
    send("TSO", row([1], ean=HOUSE), sender="2000000000022")
    assert world.api("ZUID").post("/api/v1/access-points/", {"ean": HOUSE}, format="json").status_code == 201
    (waiting,) = points("TSO", state="waiting")
    added = world.api("TSO").post("/api/v1/metering-points/add-access-points/", {"ids": [waiting["id"]]}, format="json")
    assert added.status_code == 204
    with unscoped():
        assert Point.objects.get().access_point == AccessPoint.objects.get(dso__code="NOORD")


def test_nor_by_giving_their_own_line_its_ean():
    world.load({"parties": "code,name,role,gln\nNOORD,Net Noord,dso,2000000000022"})
    world.load({"meters": f"station,line,serial,installed_on,line_ean\n90201,1,ZUID-1,2005-03-01,{LINE_1}"})
    send("TSO", row([1], ean=LINE_1), receiver="2000000000022")
    assert (volumes("90201", 1), len(points("TSO", state="waiting"))) == ([None], 1)


def test_a_node_number_agrees_with_a_stations_only_node_if_that_is_written_as_a_name():
    world.load({"stations": "station,dso,series,node\n101,NOORD,yes,21105-N01"})
    assert outcomes((LINE_1, EAN_101, "30000", "1")) == ["101 · 1 21105-N01"]
    assert "The file says node 21105-N02" in outcomes((LINE_1, EAN_101, "21105-N02", "1"))[0]
