"""PORTFOLIO, and with it what holds for every flat file."""

from datetime import date
from decimal import Decimal

from core.audit.models import AuditEntry
from core.hooks import HOOKS
from core.parties.models import Agreement, Party
from core.scope import unscoped
from formats.mia.messages import read_message
from formats.tables.sources import InputFile
from market import services
from market.masterdata.models import Declaration
from market.masterdata.queries import portfolios_in
from market.masterdata.services import reference_data
from market.models import MarketMessage, Participant
from market.processes import Edition, Process
from stations.models import Gos
from tests import world
from tests.market.masterdata.messages import (
    DECEMBER,
    GLN,
    NOBODY,
    NORTH,
    NOVEMBER,
    NOWHERE,
    OCTOBER,
    ONE,
    SHARED,
    SOUTH,
    TWO,
    answers,
    as_user,
    codes,
    flat,
    keep,
    portfolio,
    send,
    sent_to,
    text_of,
)
from tests.market.switching import switch_on


def held(month=DECEMBER):
    with unscoped():
        names = dict(Gos.objects.values_list("pk", "name"))
        return sorted((names[each.gos_id], each.segment, each.yearly_volume) for each in portfolios_in(month))


def portfolios(*lines, by="NOORD"):
    return send(flat("PORTFOLIO", lines), by)


def test_a_message_for_one_gos_leaves_the_others_and_one_for_several_is_all_there_is(mia21):
    portfolios(portfolio(OCTOBER, volume="1,25"), portfolio(OCTOBER, gos=NORTH, volume="2,00"))
    portfolios(portfolio(NOVEMBER, gos=NORTH, profile="S31", volume="3,00"))
    assert held() == held(NOVEMBER) == [("North", "S31", 3), ("Shared", "S41", Decimal("1.25"))]

    keep(reference_data.save_activity, None, {"dso": "NOORD", "gos": SOUTH, "first_day": DECEMBER})
    portfolios(portfolio(volume="4,00"), portfolio(last=date(2026, 12, 30), gos=SOUTH, volume="5,00"))
    assert held() == [("Shared", "S41", 4), ("South", "S41", 5)]
    assert held(date(2027, 1, 1)) == [("Shared", "S41", 4)]
    portfolios(portfolio(profile="S32", volume="6,00"))
    assert held() == [("Shared", "S32", 6), ("South", "S41", 5)]
    assert answers("NOORD") == [[("Warning", "2", "Nothing", "")]]
    assert f"those on GOS {NORTH} end" in text_of(sent_to("NOORD")[0])
    with as_user("ZUID"):
        assert portfolios_in(DECEMBER) == []
    with as_user("NOORD", "spoc"):
        assert AuditEntry.objects.filter(subject_type=Declaration._meta.label_lower).count() == 4


def test_a_line_with_a_mistyped_gos_does_not_end_the_other_gos(mia21):
    portfolios(portfolio(), portfolio(gos=NORTH))
    assert codes(portfolios(portfolio(volume="2,00"), portfolio(gos=NOWHERE))) == [("2.1.1.2", 2)]
    assert held() == [("North", "S41", 1000), ("Shared", "S41", 2)]


def test_each_line_gets_its_most_specific_code_and_the_rest_is_processed(mia21):
    keep(reference_data.save_validity, None, {"shipper": TWO, "gos": NORTH, "first_day": date(2026, 12, 2)})
    keep(reference_data.save_activity, None, {"dso": "NOORD", "gos": SOUTH, "first_day": date(2026, 12, 2)})
    lines = {
        portfolio(shipper=NOBODY): "2.1.1.1",
        portfolio(gos=NOWHERE): "2.1.1.2",
        portfolio(shipper=TWO): "2.1.2.1",
        portfolio(shipper=TWO, gos=NORTH): "2.1.2.1",
        portfolio(gos=SOUTH): "2.1.3.2.2",
        portfolio(profile="S31", volume="10000000000000,01"): "2.4.1",
    }
    source = flat("PORTFOLIO", [*lines, portfolio()])
    assert send(source, load=False).status == "previewed"
    assert (held(), answers("NOORD")) == ([], [])

    assert (send(source).refused_parts, held()) == (6, [("Shared", "S41", 1000)])
    expected = [("Error", code, "Line", f"Body(Line {number})") for number, code in enumerate(lines.values(), 1)]
    assert answers("NOORD") == [expected]
    answer = read_message(InputFile("answer.txt", text_of(sent_to("NOORD")[0]).encode()))
    header = answer.header
    assert (answer.faults, header.sender, header.receiver, header.dso) == ([], GLN["TSO"], GLN["NOORD"], GLN["NOORD"])
    assert (header.original.subject, header.original.name) == ("PORTFOLIO", "portfolio.txt")

    keep(reference_data.save_validity, None, {"shipper": TWO, "first_day": DECEMBER})
    assert send(source).refused_parts == 4, "a message that was refused in part is judged again"
    assert len(held()) == 3


def test_what_has_ended_is_not_active_and_a_message_without_a_sound_line_changes_nothing(mia21):
    portfolios(portfolio())
    world.load({"stations": "station,dso,series,closed_on\n2,NOORD,no,2026-12-10"})
    keep(services.save_participant, world.find(Participant, gln=ONE), {"active_until": date(2026, 12, 30)})
    file = portfolios(portfolio(gos=NORTH), portfolio(volume="7,00"), portfolio(gos=SOUTH))
    assert codes(file) == [("2.1.2.2", 1), ("2.1.2.1", 2), ("2.1.3.2.1", 3), ("1.1.7", None)]
    assert (file.status, held()) == ("refused", [("Shared", "S41", 1000)])

    Agreement._base_manager.filter(dso__code="NOORD").update(ended_on=date(2026, 12, 20))
    assert codes(portfolios(portfolio(volume="7,00")))[0] == ("2.1.2.3", 1)


def test_a_dso_submits_only_as_itself_and_the_tso_hands_in_for_it(mia21):
    source = flat("PORTFOLIO", [portfolio(), portfolio(shipper=NOBODY)])
    assert send(source, "ZUID").status == "refused"
    assert (answers("ZUID"), answers("NOORD"), held()) == ([[("Error", "2.3.1", "Message", "")]], [], [])
    assert GLN["NOORD"] not in text_of(sent_to("ZUID")[0]).split("[BODY START]")[0]

    assert send(source, "TSO").status == "loaded"
    assert answers("NOORD") == [[("Error", "2.1.1.1", "Line", "Body(Line 2)")]]
    with as_user("NOORD"):
        assert len(portfolios_in(DECEMBER)) == 1
        assert MarketMessage.objects.get(is_outgoing=False).party.code == "NOORD"

    assert codes(send(flat("PORTFOLIO", [portfolio()], NOBODY), "TSO")) == [("2.1.3.2.1", None)]
    assert [each.dso for each in sent_to("TSO")] == [None]
    Party._base_manager.filter(code="ZUID").update(gln="")
    assert codes(send(flat("PORTFOLIO", [portfolio()], "ZUID"), "ZUID")) == [("2.1.1.3", None)]


def test_a_repeat_is_nothing_new_even_after_a_later_message(mia21):
    first = flat("PORTFOLIO", [portfolio()])
    send(first)
    portfolios(portfolio(volume="2000,00"))
    assert [send(first, by).status for by in ("NOORD", "TSO", "ZUID")] == ["unchanged", "unchanged", "refused"]
    assert held() == [("Shared", "S41", 2000)]


def test_a_message_refused_for_its_format_or_its_subject_is_answered_too(mia21):
    whole = flat("PORTFOLIO", [portfolio()])
    broadcast = f"01112026 06:00;01122026 05:00;{SHARED};0;01122026 10:00;FEEDBACK;Closed;"
    sources = [
        InputFile("cut.txt", whole.data.replace(b"BODY];1", b"BODY];2")),
        InputFile("nameless.txt", whole.data.replace(f"[MS];{GLN['NOORD']}".encode(), b"[MS];x")),
        flat("INVOICE", ["1;"]),
        flat("BROADCAST", [broadcast]),
    ]
    assert [send(source).status for source in sources] == ["refused"] * 4
    assert [each[-1][1:3] for each in answers("NOORD")] == [
        (code, "Message") for code in ("1.5", "1.1.8", "1.1.4", "2.3")
    ]
    send(sources[0], "TSO")
    send(sources[3], "TSO")
    assert (len(answers("NOORD")), len(answers("TSO"))) == (5, 1)


def test_a_late_correction_is_taken_with_a_warning_and_a_closed_gos_does_not_change(mia21, monkeypatch):
    assert codes(portfolios(portfolio(OCTOBER))) == []
    assert codes(portfolios(portfolio(OCTOBER, volume="1,00"))) == [("2.2.1", None)]

    monkeypatch.setitem(HOOKS, "closed_goses", lambda month: [world.find(Gos, ean=SHARED).pk] * (month == OCTOBER))
    assert codes(portfolios(portfolio(OCTOBER, volume="2,00"))) == [("2.2.2.2", None)]
    assert portfolios(portfolio(OCTOBER, volume="1,00"), portfolio(OCTOBER, gos=NORTH)).status == "loaded"
    assert held(OCTOBER) == [("North", "S41", 1000), ("Shared", "S41", 1)]


def test_mig6_refuses_the_old_segments_and_an_installation_without_allocation_answers_nothing(mig6):
    assert codes(portfolios(portfolio()))[0] == ("1.1.4.2", 1)
    switch_on(Process.TOE, edition=Edition.MIA21)
    assert (portfolios(portfolio(volume="1,00")).status, len(answers("NOORD")), held()) == ("refused", 1, [])
