import re

import pytest
import time_machine
from django.db import transaction
from django.utils import timezone

from tests import world
from tests.incidents.actions import UPSTREAM, act, after, attach, deliver, outbox, read, report
from tests.sweeps.leaks import text_of

# Numbers that rows draw from one sequence, and secrets.
_SERIAL = re.compile(
    r"(?<=/a/)[\w-]+|(?<=\"id\":)\d+|(?<=record_id\":)\d+|"
    r"(?<=attachments/)\d+|(?<=ncident[ :=-])\d+|(?<=incidents/)\d+|#\d+"
)
_NUMBER = r"(?<=\"incident\":){0}|(?<=>){0}(?=</a>)|(?<=\n){0}(?=[,;])"


def all_that_noord_sees(number):
    browser, program = world.portal("NOORD"), world.api("NOORD")
    pages = ["", "?export=csv", "?q=zuidstad", "?station=90201", "?dso=ZUID", "board/", "times/", "times/?dso=ZUID"]
    pages += [f"{{}}/{part}" for part in ("", "pdf/", "call/", "note/", "resolve/")]
    routes = [f"incidents/{{}}/{part}" for part in ("", "timeline/", "parties/")]
    routes += ["incident-attachments/", "incident-times/", "audit/?topic=incident:{}"]
    seen = {page.format(""): text_of(browser.get(f"/incidents/{page.format(number)}")) for page in pages}
    seen |= {route.format(""): text_of(program.get(f"/api/v1/{route.format(number)}")) for route in routes}
    seen["messages"] = "\n".join(f"{each.state} {each.subject} {each.body}" for each in outbox(party__code="NOORD"))
    return {name: re.sub(_NUMBER.format(number), "", _SERIAL.sub("", text)) for name, text in seen.items()}


@pytest.mark.slow
def test_a_dso_sees_exactly_the_same_whether_or_not_another_is_involved(dispatchings):
    for party in ("TSO", "NOORD", "ZUID"):
        world.user(party)

    def story(with_zuid):
        with transaction.atomic(), time_machine.travel(world.NOON, tick=False) as clock:
            number = report("TSO", UPSTREAM, other_stations=["90201"] if with_zuid else [])
            act("TSO", number, "notes", text="For everyone")
            assert attach("TSO", number).status_code == 201
            deliver()
            if with_zuid:
                act("ZUID", number, "calls", party="TSO")  # which stops the TSO's escalation
                act("TSO", number, "notes", text="For one", dso="ZUID")
                assert attach("ZUID", number, "z.pdf", b"%PDF-z%%EOF").status_code == 201
            after(clock, 15)
            assert attach("NOORD", number, "n.pdf", b"%PDF-z%%EOF").status_code == 201
            act("NOORD", number, "calls", party="TSO")
            act("NOORD", number, "acknowledge")
            clock.shift(600)
            if with_zuid:
                for verb in ("acknowledge", "resolve", "reopen"):
                    act("ZUID", number, verb)
            act("TSO", number, "resolve")
            seen = all_that_noord_sees(number)
            transaction.set_rollback(True)
        return seen

    alone, together = story(False), story(True)
    assert all(
        "For everyone" in alone[name] for name in ("/", "/pdf/", "incidents//timeline/", "audit/?topic=incident:")
    )
    for name, text in alone.items():
        assert together[name] == text, name


def test_the_tso_reads_once_what_it_told_all_and_sees_who_can_read_it(dispatchings):
    number = report("TSO", UPSTREAM)
    act("TSO", number, "notes", text="For one", dso="ZUID", kind="measure")
    act("NOORD", number, "notes", text="Ours")
    act("TSO", number, "acknowledge")
    assert [(each["kind"], each["dsos"]) for each in read("TSO", number, "timeline/")["results"]] == [
        ("reported", ["NOORD", "ZUID"]),
        ("measure", ["ZUID"]),
        ("note", ["NOORD"]),
        ("acknowledged", []),
    ]
    assert [each["text"] for each in read("ZUID", number, "notes/")["results"]] == ["For one"]
    assert read("ZUID", number)["station"] == "90201"
    assert "101 Chênée, 90201 Zuidstad" in outbox(address="dispatching@tso.example")[0].body


def test_a_dso_cannot_act_for_another_or_learn_that_it_is_involved(dispatchings):
    both, alone = report("TSO", UPSTREAM), report("TSO")
    for verb, body in (("calls", {"party": "ZUID"}), ("resolve", {"dso": "ZUID"})):
        assert act("NOORD", both, verb, expect=[400], **body) == act("NOORD", alone, verb, expect=[400], **body)


def test_an_incident_stays_with_the_dso_of_its_moment(dispatchings):
    number = report("NOORD", station="102")
    move = {"station": "102", "from": str(timezone.localdate()), "dso": "ZUID"}
    assert world.api("TSO", "admin").post("/api/v1/changes/", move).status_code == 201
    assert world.rows(world.api("ZUID"), "incidents", station="102") == []
    assert act("NOORD", number, "resolve")["dsos"] == ["NOORD"]
    assert "/stations/102/" not in world.portal("NOORD").get(f"/incidents/{number}/").text
