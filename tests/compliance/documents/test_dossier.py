import json

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from compliance.models import Attachment, Control, Report, SeriesCheck
from core.scope import unscoped
from tests import world
from tests.compliance.documents.reading import squeezed, text_of

pytestmark = pytest.mark.usefixtures("fleet")

# Both were new at ZUID and now stand at NOORD. At ZUID, M-9 was checked in service and failed a series check.
MOVED = {
    "meters": """station,line,serial,installed_on,removed_on
        90201,3,M-9,2008-01-01,2026-11-01
        90201,4,M-8,2009-01-01,2026-11-01
        102,2,M-9,2026-11-02,
        102,3,M-8,2026-11-02,""",
    "techniques": """technique,accuracy,dso,tso_recognised_on,dso_recognised_on
        spin test,0.5,ZUID,2007-07-07,2007-07-07""",
    "controls": "serial,date,kind,technique\nM-9,2025-05-05,in_service_check,spin test",
    "series_checks": "station,date,line_a,volume_a,line_b,volume_b\n90201,2026-10-20,3,7000,1,7350",
}


def dossier(station, party="NOORD", **query):
    return text_of(world.portal(party, "reader").get(f"/stations/{station}/dossier/", query))


def sign(record, number, signer, name):
    key = "control" if isinstance(record, Control) else "series_check"
    fields = {"number": number, "signer": signer, "issued_at": world.NOON, "sha256": str(number) * 64}
    with unscoped():
        Report.objects.create(
            **{key: record}, **fields, content=json.dumps({"signer": name, "signer_party": signer.party.name})
        )


def test_each_due_date_stands_with_its_reason_and_its_record():
    text = dossier("101")
    assert "101 Chênée · Net Noord · As of 25 Dec 2026" in text
    assert "In scope: it measured 48,000,000 m³(n) in 2025" in text
    assert "N-1, line 1 1 Mar 2045 OK Meter placed new on 1 Mar 2015: 30 years" in text
    assert "Placement of meter N-1 on 1 Mar 2015, station 101, line 1 · Make: Turbinex" in text
    assert "Series check 1 Feb 2027 Due soon" in text
    assert "Deviation (%): 0.13 · Verdict: Passed · Reference: SC-1" in text  # 10 / 8,000
    assert "Line 1, meter N-1: 8,000 m³(n) · Line 2, meter N-2: 8,010 m³(n)" in text


def test_of_two_controls_on_a_day_the_one_that_starts_the_term_is_the_evidence():
    controls = """serial,date,kind,outcome,accredited,certificate
        N-3,2026-03-01,recalibration,pass,yes,SHORT
        N-3,2026-03-01,revision,pass,yes,LONG
        N-3,2026-03-01,revision,fail,yes,FOUND"""
    world.load({"controls": controls})
    due, uncounted = dossier("102").split("Controls that do not count")
    assert "1 Mar 2041" in due
    assert "Certificate number: LONG" in due
    assert "SHORT" not in due
    assert "FOUND" not in due
    assert "Does not count: the meter failed it." in uncounted
    assert "Certificate number: FOUND" in uncounted


def test_an_in_service_check_shows_the_recognition_of_its_technique():
    world.load({"controls": "serial,date,kind,technique\nN-3,2025-05-05,in_service_check,Spin Test"})
    recognised = "Accuracy (%): 1 · Recognised by the TSO on: 1 Jan 2005 · Recognised by the DSO on: 1 Jan 2005"
    assert recognised in dossier("102")


def test_facts_after_the_day_are_left_out():
    techniques = "technique,accuracy,dso,tso_recognised_on,dso_recognised_on\nlate,1,NOORD,2008-08-08,2012-12-12"
    world.load(
        {"techniques": techniques, "controls": "serial,date,kind,technique\nN-3,2009-01-01,in_service_check,late"}
    )
    text = dossier("102", as_of="2010-05-31")
    assert "1 Jun 2015" in text  # new on 1 June 2000, and 15 years
    assert "8 Aug 2008" in text
    assert "2012" not in text
    assert "Flow lab" not in text
    assert "Test bench: Flow lab · Bench accredited: Yes" in dossier("102", as_of="2010-06-01")


def test_starts_without_a_control_or_a_check_have_their_evidence_too():
    world.load(
        {
            "stations": "station,dso,series\n103,NOORD,no",
            "changes": "station,from,series\n103,2026-04-01,yes",
            "meters": "station,line,serial,installed_on,year_built\n103,1,OLD,,1999",
        }
    )
    text = dossier("103")
    assert "Meter OLD, first placement date not known · Year of construction: 1999" in text
    assert "Change of 1 Apr 2026: the station has a series set-up" in text
    assert "No annual volume is known" in text
    never_checked = dossier("101", as_of="2015-06-01").split("Series check")[1].split("15-year")[0]
    assert "Placement of meter N-1 on 1 Mar 2015" in never_checked


def test_a_check_that_is_only_declared_says_so():
    assert "Declared by the DSO" not in dossier("101")
    world.load({"series_checks": "station,date,verdict,declared\n101,2026-09-01,pass,yes"})
    assert "declared a passed series check on 1 Sept 2026. It counts once the TSO confirms it." in dossier("101")
    # On the day of the check that counts, it is listed beside that one.
    world.load({"series_checks": "station,date,verdict,declared\n101,2026-02-01,pass,yes"})
    assert "not yet confirmed by the TSO. This pass counts only once the TSO confirms it." in dossier("101")


def test_a_voided_record_is_no_evidence():
    world.load(
        {"series_checks": "station,date,line_a,volume_a,line_b,volume_b,reference\n101,2026-02-01,1,9,2,9,WRONG"}
    )
    assert "WRONG" in dossier("101")
    with unscoped():
        SeriesCheck.objects.filter(reference="WRONG").update(voided=True)
    text = dossier("101")
    assert "WRONG" not in text
    assert "SC-1" in text


def test_the_term_before_a_voided_control_is_the_evidence():
    with unscoped():
        Control.objects.filter(bench="Flow lab").update(voided=True)
    text = dossier("102")
    assert "Placement of meter N-3 on 1 Jun 2000" in text
    assert "Flow lab" not in text


def test_the_latest_report_and_the_attachments_are_named_with_their_hashes():
    check = world.find(SeriesCheck, reference="SC-1")
    sign(check, 1, world.user("TSO"), "First Signer")
    sign(check, 2, world.user("TSO"), "Name When Signing")
    with unscoped():
        Attachment.objects.create(series_check=check, name="photo #1.jpg", size=1, sha256="f" * 64)
    text = squeezed(dossier("101"))
    signed = "Report version 2, signed by Name When Signing (Transgas) on 25 Dec 2026, 12:00 · Issued SHA-256"
    assert squeezed(signed) + "2" * 64 in text
    assert squeezed("Attachment photo #1.jpg SHA-256") + "f" * 64 in text
    assert "FirstSigner" not in text


def test_a_dso_learns_nothing_of_where_its_meters_stood_before():
    world.load(MOVED)
    sign(world.find(Control, meter__serial="M-9"), 1, world.user("ZUID"), "Zuid Signer")
    text = dossier("102")
    assert "18 Jan 2027" in text  # the failure of 20 October, and 90 days
    assert "In-service check of meter M-9 on 5 May 2025" in text
    assert "signed by Another DSO" in text
    assert text.count("The record of this was made for another DSO") == 2  # M-8's placement, M-9's failure
    for theirs in ("zuid", "90201", "7,350", "2007", "recognised by"):
        assert theirs not in text.lower()


def test_a_stations_earlier_dso_is_named_only_to_the_tso():
    world.load({"changes": "station,from,dso\n90201,2024-01-01,NOORD"})
    assert "Net Zuid" in dossier("90201", "TSO", as_of="2023-12-31")
    assert "Net " not in dossier("90201", as_of="2023-12-31")


def test_the_tso_sees_that_evidence_and_is_warned_not_to_pass_it_on():
    world.load(MOVED)
    text = dossier("102", "TSO")
    assert "Series check of 20 Oct 2026 at station 90201 · Deviation (%): 5.00" in text
    assert "Accuracy (%): 0.5 · Recognised by the TSO on: 7 Jul 2007" in text
    assert "names stations of more than one DSO" in text
    assert "more than one DSO" not in dossier("101", "TSO")


def test_the_summary_has_the_rate_of_the_stations_in_scope_with_those_in_doubt():
    world.load(
        {
            "stations": "station,dso,series,closed_on\n103,NOORD,no,\n104,NOORD,no,2020-01-01\n105,NOORD,no,",
            "volumes": "station,year,volume\n103,2025,5000000",
            "series_checks": "station,date,line_a,volume_a,line_b,volume_b\n101,2026-12-01,1,8000,2,8200",
        }
    )
    text = text_of(world.portal("TSO").get("/parties/NOORD/dossier/"))
    # 101 is due soon, 102 overdue since June 2025, and 105 has no meter.
    assert "Compliance rate 33.3%: 1 of 3 stations in scope Stations with a meter in doubt 1" in text
    assert "Exempt: it measured 5,000,000" in text
    assert "Closed since 1 Jan 2020" in text
    assert "zuid" not in text.lower()


@pytest.mark.slow
@pytest.mark.parametrize("document", ["dossier", "annex-1", "labels"])
def test_the_number_of_queries_does_not_grow_with_the_stations(document):
    browser = world.portal("NOORD")

    def queries():
        with CaptureQueriesContext(connection) as made:
            assert browser.get(f"/parties/NOORD/{document}/").status_code == 200
        return len(made)

    few = queries()
    more = {
        "stations": ("station,dso,series", "{0},NOORD,yes"),
        "meters": ("station,line,serial,installed_on", "{0},1,A{0},2010-01-01\n{0},2,B{0},2010-01-01"),
        "controls": ("serial,date,kind", "A{0},2020-01-01,revision"),
        "series_checks": ("station,date,line_a,volume_a,line_b,volume_b", "{0},2026-05-05,1,800,2,801"),
    }
    world.load({name: "\n".join([head, *map(row.format, range(200, 208))]) for name, (head, row) in more.items()})
    assert queries() == few
