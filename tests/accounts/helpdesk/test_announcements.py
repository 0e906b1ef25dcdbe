from datetime import UTC, datetime

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from core.notifications.models import Outgoing
from core.scope import unscoped
from tests import world
from tests.accounts.helpdesk.sample_rows import UPGRADE, announce, give_rows
from tests.pages import text_of
from tests.sweeps.leaks import everything_stored

TEXT = UPGRADE["text_en"]


def mails(state="waiting"):
    with unscoped():
        return {each.address: each for each in Outgoing.objects.filter(state=state, topic__startswith="announcement:")}


def test_the_banner_shows_from_the_days_ahead_until_the_end(admin, clock):
    announce(admin, days_ahead=2)  # 30 December, 17:00 to 19:00 UTC

    def shown(*moment):
        clock.move_to(datetime(2026, 12, *moment, tzinfo=UTC))
        return [TEXT in text_of(world.portal("NOORD").get(page)) for page in ("/", "/incidents/board/")]

    assert shown(28, 16, 59) == [False, False]
    assert shown(28, 17, 0) == [True, True]
    assert shown(30, 18, 59) == [True, True]
    assert shown(30, 19, 0) == [False, False]


def test_the_text_is_the_readers_language_or_one_that_is_filled_and_stays_text(admin):
    announce(admin, text_en="", text_nl="<b>Onderhoud</b>", text_fr="Entretien")
    browser = world.portal("NOORD")
    assert b'lang="fr">Entretien' in browser.get("/", headers={"Accept-Language": "fr"}).content
    page = browser.get("/")
    assert b'lang="nl">&lt;b&gt;Onderhoud' in page.content
    assert "from 30 Dec 2026, 18:00 until 30 Dec 2026, 20:00" in text_of(page)
    assert b"<b>Onderhoud" not in browser.get("/announcements/").content


def test_banners_take_one_query_on_the_dashboard_and_none_on_a_station(admin):
    browser = world.portal("NOORD")

    def asked(page):
        with CaptureQueriesContext(connection) as queries:
            browser.get(page)
        return sum("helpdesk_" in query["sql"] for query in queries)

    assert asked("/") == 1
    announce(admin), announce(admin)
    assert (asked("/"), asked("/stations/101/")) == (1, 0)


def test_an_announcement_needs_a_period_and_a_text(admin):
    url = announce(admin)
    assert list(admin.patch(url, {"ends_at": UPGRADE["starts_at"]}).json()) == ["ends_at"]
    assert list(admin.patch(url, {"text_en": ""}).json()) == ["text_en"]
    moved = admin.patch(url, {"starts_at": "2026-12-29T18:00", "days_ahead": None, "is_public": None}).json()
    assert (moved["banner_from"], moved["is_public"]) == ("2026-12-22T18:00:00+01:00", False)


def test_every_spoc_is_mailed_once_on_request_and_again_after_a_change(admin):
    admin.patch("/api/v1/parties/ZUID/", {"language": "fr"})
    world.user("NOORD", "spoc"), world.user("ZUID", "spoc"), world.user("ZUID", "engineer")
    url = announce(admin, text_fr="Mise à jour")
    assert mails() == {}
    assert [admin.post(f"{url}mail/").status_code for _ in range(2)] == [204, 400]
    sent = mails()
    assert set(sent) == {"admin@tso.example", "spoc@noord.example", "spoc@zuid.example"}
    assert TEXT in sent["spoc@noord.example"].body
    assert "Mise à jour" in sent["spoc@zuid.example"].body

    assert admin.patch(url, {"is_public": True}).json()["mailed_at"]
    assert admin.patch(url, {"ends_at": "2026-12-30T23:00"}).json()["mailed_at"] is None
    assert (len(mails()), len(mails("withdrawn"))) == (0, 3)
    browser, page = world.portal("TSO", "admin"), f"{url.removeprefix('/api/v1')}mail/"
    assert browser.post(page, {"shown": browser.get(page).context["form"].fingerprint}).status_code == 302
    assert "23:00" in mails()["spoc@noord.example"].subject


def test_only_what_is_marked_is_public_and_unmarking_holds_at_once(admin):
    def public():
        answers = [Client().get(page) for page in ("/sign-in/", "/public/", "/api/v1/public/")]
        assert [each.status_code for each in answers] == [200] * 3
        assert all("no-store" in each["Cache-Control"] for each in answers)
        return [TEXT in text_of(each) for each in answers], ["help@tso" in text_of(each) for each in answers[1:]]

    url = announce(admin)
    admin.patch("/api/v1/help-desk/", {"email": "help@tso.example"})
    assert Client().get("/api/v1/public/").json() == {"announcements": [], "figures": None, "help_desk": None}
    for marked in (False, True, False):
        for target in (url, "/api/v1/help-desk/"):
            admin.patch(target, {"is_public": marked})
        assert public() == ([marked] * 3, [marked] * 2)


def test_nobody_but_the_admin_writes(admin):
    give_rows("NOORD")
    url = announce(admin)
    day = f"/api/v1/closing-days/{world.rows(admin, 'closing-days')[0]['id']}/"
    others = [world.api("TSO", "spoc"), world.api("NOORD", "spoc")]
    before = everything_stored()
    for other in others:
        answers = (
            *(other.post("/api/v1/announcements/", UPGRADE), other.patch(url, {"is_public": True})),
            *(other.delete(url), other.post(f"{url}mail/"), other.delete(day)),
            other.post("/api/v1/closing-days/", {"date": "2027-01-04"}),
            other.patch("/api/v1/help-desk/", {"is_public": False}),
            other.get("/api/v1/fleet-figures/"),
            other.put("/api/v1/fleet-figures/", {"in_scope": 3, "compliant": 1}),
            other.delete("/api/v1/fleet-figures/"),
        )
        assert {each.status_code for each in answers} == {403}
    assert everything_stored() == before
