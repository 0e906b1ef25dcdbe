"""The monthly mail. Today is 25 December 2026, so December's report is the first, on 3 January at 07:00."""

import io
from datetime import datetime

import pytest
from pypdf import PdfReader

from accounts.models import User
from citygate.metrics.state import gauges
from citygate.portal.report import mailing
from citygate.portal.report.models import Subscription
from citygate.portal.report.tasks import send_monthly_reports
from core.notifications.models import Outgoing
from core.notifications.transports.mail import compose
from core.parties.queries import dso_choices
from core.scope import unscoped
from tests import world
from tests.accounts.people.actions import at
from tests.pages import text_of

pytestmark = pytest.mark.usefixtures("fleet")
ROUTE = "/api/v1/management-report/subscription/"


def switch(party, role="reader", *, on=True):
    return world.api(party, role).put(ROUTE, {"subscribed": on}).json()


def mails():
    with unscoped():
        return list(Outgoing.objects.filter(topic__startswith="management:").select_related("party").order_by("pk"))


def run_at(clock, moment):
    clock.move_to(datetime.fromisoformat(f"{moment}+01:00").timestamp())
    send_monthly_reports()
    return [mail.subject for mail in mails()]


def test_a_reader_switches_it_on_the_page_and_only_their_own_trail_shows_that():
    reader = world.portal("NOORD", "reader")
    for _twice in range(2):
        page = reader.post("/management-report/subscription/", {"subscribed": "yes", "month": "2026-10"}, follow=True)
    assert "October 2026 · Net Noord" in text_of(page)
    assert "Your next e-mail: 3 Jan 2027" in text_of(page)
    assert reader.get("/privacy/my-data/").json()["monthly_report"] == [{"next_month": "2026-12-01"}]
    assert (
        world.api("NOORD").get(ROUTE).json() == switch("NOORD", on=False) == {"subscribed": False, "next_mail_on": None}
    )

    def trail(*who):
        return [row["action"] for row in world.rows(world.api(*who), "audit") if "subscription" in row["type"]]

    assert (trail("NOORD", "reader"), trail("NOORD"), trail("ZUID", "spoc")) == (["delete", "create"], [], [])


def test_each_gets_their_own_partys_report_once_in_their_language(clock, monkeypatch):
    assert switch("NOORD") == switch("TSO") == {"subscribed": True, "next_mail_on": "2027-01-03"}
    switch("NOORD", "engineer")
    with unscoped():
        User.objects.filter(email="engineer@noord.example").update(language="fr")
    assert run_at(clock, "2027-01-03T06:59") == []
    assert len(run_at(clock, "2027-01-03T07:00")) == len(run_at(clock, "2027-01-31T12:00")) == 3
    noord, french, tso = sorted(mails(), key=lambda mail: (mail.party.code, mail.language))
    assert (noord.subject, noord.urgent) == ("Management report: December 2026 · Net Noord", False)
    assert "décembre 2026" in french.subject
    assert "Compliance rate: 50.0%" in noord.body
    assert "Done against plan: 2 of 4" in tso.body

    # The attachment is only typeset when the mail leaves, so it cannot keep the delivery worker from an incident.
    monkeypatch.setattr(mailing, "Report", None)
    [(name, content, _type)] = compose(noord).attachments
    pages = [page.extract_text() for page in PdfReader(io.BytesIO(content)).pages]
    assert (name, len(pages)) == ("management-report-noord-2026-12.pdf", 2)
    assert "50.0%" in pages[0]
    assert "zuid" not in " ".join([noord.body, *pages]).lower()


def test_missed_months_are_made_up_for_and_switching_off_and_on_brings_none_again(clock):
    switch("NOORD")
    for _round in range(3):
        subjects = run_at(clock, "2027-02-20T12:00")
    assert subjects == [f"Management report: {month} · Net Noord" for month in ("December 2026", "January 2027")]
    switch("NOORD", on=False)
    assert [mail.state for mail in mails()] == ["withdrawn"] * 2
    assert switch("NOORD")["next_mail_on"] == "2027-03-03"
    assert run_at(clock, "2027-02-21T12:00") == subjects


def test_a_scheduler_that_is_overtaken_sends_nothing(clock, monkeypatch):
    switch("NOORD")
    make = mailing.Report

    def overtaken(period):
        monkeypatch.setattr(mailing, "Report", make)
        send_monthly_reports()
        return make(period)

    monkeypatch.setattr(mailing, "Report", overtaken)
    assert len(run_at(clock, "2027-01-03T07:00")) == 1


def test_a_mail_that_cannot_be_made_shows_until_it_is_and_holds_up_no_other_party(clock, monkeypatch):
    switch("NOORD")
    switch("ZUID")
    make = mailing.Report

    def warnings():
        [gauge] = [each for each in gauges() if each.name == "citygate_late_monthly_reports"]
        dashboard = text_of(world.portal("TSO", "admin").get("/"))
        page = text_of(world.portal("NOORD", "reader").get("/management-report/"))
        return gauge.samples[0].value, "has not been mailed" in dashboard, "Your e-mail of 3 Jan 2027 is late" in page

    monkeypatch.setattr(mailing, "Report", lambda period: 1 / 0 if "NOORD" in dso_choices() else make(period))
    assert run_at(clock, "2027-01-03T07:50") == ["Management report: December 2026 · Net Zuid"]
    assert warnings() == (0, False, False)
    assert len(run_at(clock, "2027-01-03T08:00")) == 1
    assert warnings() == (1, True, True)
    monkeypatch.setattr(mailing, "Report", make)
    assert len(run_at(clock, "2027-01-03T08:10")) == 2
    assert warnings() == (0, False, False)


def test_a_blocked_user_gets_none_and_a_removed_one_is_forgotten(clock):
    switch("NOORD")
    user, admin = world.user("NOORD", "reader"), world.api("TSO", "admin")
    run_at(clock, "2027-01-03T07:00")
    assert admin.post(at(user, "block"), {"ground": "technical", "note": "Lost laptop"}).status_code == 200
    run_at(clock, "2027-02-03T07:00")
    assert admin.post(at(user, "unblock")).status_code == 200
    run_at(clock, "2027-03-03T07:00")
    assert [(mail.subject.split()[2], mail.state) for mail in mails()] == [
        ("December", "withdrawn"),
        ("February", "waiting"),
    ]
    assert world.api("NOORD", "spoc").delete(at(user)).status_code == 204
    assert {(mail.address, mail.body, mail.state) for mail in mails()} == {("", "", "withdrawn")}
    with unscoped():
        assert not Subscription.objects.exists()
