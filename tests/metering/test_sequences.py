import hashlib

import pytest
from django.utils import timezone

from core.exchange.models import InboxFile
from core.parties.queries import party_named
from core.scope import Viewer, acting_as, unscoped
from formats.readings import Sequence
from metering import summaries
from metering.models import Delivery
from metering.queries.sequences import faults_for, gaps
from tests import world
from tests.pages import links, table_rows, text_of

SENDER, RECEIVER = "2000000000022", "2000000000039"


def deliver(party, number, *, receiver=RECEIVER, content="", published=True):
    name = f"{party.lower()}-{number}{content}.csv"
    sha256 = hashlib.sha256(f"{receiver} {number} {content}".encode()).hexdigest()
    with unscoped():
        file = InboxFile.objects.create(name=name, sha256=sha256, size=0, party=party_named(party), report={})
        names = {"sender_gln": SENDER, "receiver_gln": receiver, "number": number}
        made = Delivery.objects.create(file=file, published=published, by_tso=False, issued_at=timezone.now(), **names)
        summaries.after_delivery(made, [])
    return file


@pytest.mark.parametrize(
    ("numbers", "missing"),
    [
        ([], []),
        ([4711], []),
        ([4712, 4711, 4711], []),
        ([9, 1, 3], [(2, 2, 1), (4, 8, 5)]),
        ([999_998, 999_999, 1, 2], []),
        ([999_999, 0, 1], []),
        ([999_999, 0, 2], [(1, 1, 1)]),
        ([999_999, 2], [(1, 1, 1)]),
        ([999_998, 1], [(999_999, 999_999, 1)]),
        ([999_998, 0], [(999_999, 999_999, 1)]),
        ([999_997, 3, 5], [(999_998, 2, 4), (4, 4, 1)]),
        ([999_999, 1_000_002], [(1_000_000, 1_000_001, 2)]),
    ],
)
def test_a_counter_starts_anywhere_and_may_wrap(numbers, missing):
    assert [(gap.first, gap.last, gap.count) for gap in gaps(numbers)] == missing


def test_a_file_is_warned_of_gaps_beside_it_and_of_a_number_seen_before(fleet):
    for number in (10, 11, 20):
        deliver("NOORD", number)
    deliver("NOORD", 12, published=False)
    deliver("NOORD", 12, receiver="2000000000046")
    deliver("ZUID", 12)
    dso = world.user("NOORD").party_id

    def warnings(number):
        with acting_as(Viewer(None, dso, dso, "engineer")):
            faults = faults_for(Sequence(SENDER, RECEIVER, number), "new.csv")
        assert all((fault.level, fault.place.file) == ("warning", "new.csv") for fault in faults)
        return [str(fault.message) for fault in faults]

    assert warnings(9) == warnings(21) == []
    assert warnings(11) == ["Sequence number 11 was used before, by noord-11.csv."]
    assert warnings(12) == ["The files with sequence numbers 13 to 19 have not been loaded."]
    assert warnings(13) == [
        "The file with sequence number 12 has not been loaded.",
        "The files with sequence numbers 14 to 19 have not been loaded.",
    ]


def test_page_and_api_list_what_is_open_in_the_scope_until_a_late_file_comes(fleet):
    page, noord, tso = world.portal("NOORD", "reader"), world.api("NOORD"), world.api("TSO")

    def listed(client, **query):
        rows = world.rows(client, "sequence-gaps", **query)
        return [(row["kind"], row["first"], row["last"], row["count"], row["file"]) for row in rows]

    assert "No NPS file is missing" in text_of(page.get("/metering/sequence-gaps/"))
    deliver("NOORD", 1)
    after = deliver("NOORD", 4)
    deliver("NOORD", 1, content="b")
    deliver("NOORD", 2, published=False)
    deliver("TSO", 4)
    deliver("ZUID", 7, receiver="2000000090206")
    deliver("ZUID", 9, receiver="2000000090206")

    gap, repeat = ("gap", 2, 3, 2, "noord-4.csv"), ("repeat", 1, 1, 2, "noord-1b.csv")
    assert listed(noord) == [repeat, gap]
    assert listed(tso) == [("gap", 8, 8, 1, "zuid-9.csv"), repeat, gap]
    assert listed(tso, kind="gap", q=RECEIVER, sort="-count") == [gap]
    response = page.get("/metering/sequence-gaps/")
    assert [row[:4] for row in table_rows(response)] == [
        ["Used more than once", "1", "1", "2"],
        ["Missing", "2", "3", "2"],
    ]
    assert f"/files/{after.pk}/" in links(response)
    assert f"Missing,2,3,2,{SENDER}" in page.get("/metering/sequence-gaps/?export=csv").content.decode()

    deliver("NOORD", 3)
    deliver("NOORD", 2)
    assert listed(noord) == [repeat]
