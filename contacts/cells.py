"""How the parts of a sheet are shown."""

from html import escape
from urllib.parse import quote

from common.messages import Wording, say
from contacts.columns import CONTACTS, INVOICING, RECORDED_CALLS, ROLE
from contacts.queries import alarm_for
from core.ui.cells import Shown, badge, url
from core.ui.rows import Row
from formats.tables.addresses import readable


def _dialled(name: str) -> Shown:
    def html(row: Row, words: Wording) -> str:
        return row[name] and f'<a href="tel:{escape(row[name])}">{escape(readable(row[name]))}</a>'

    return Shown.of(CONTACTS[name], style="code", html=html)


def _missing(sheet: Row, words: Wording) -> str:
    if not sheet["contacts"]:
        return escape(words(say("All")))
    return escape("; ".join(words(ROLE.labels[role]) for role in sheet["missing_roles"]))


def _dispatching(sheet: Row, words: Wording) -> str:
    if alarm := alarm_for(sheet):
        return f'<strong class="unreachable">{escape(words(alarm))}</strong>'
    return badge("ok", words(say("By e-mail and SMS")))


def _confirmed(sheet: Row, words: Wording) -> str:
    day = escape(words.value(sheet["confirmed_on"]) if sheet["confirmed_on"] else words(say("Never")))
    return f"{day} {badge('warning', words(say('To be confirmed')))}" if sheet["confirmation_due"] else day


PARTY = Shown("party_name", say("Party"), link=lambda row: url("contact-sheet", row["party"]))
PHONE, MOBILE = _dialled("phone"), _dialled("mobile")
EMAIL = Shown.of(CONTACTS["email"], link=lambda row: f"mailto:{quote(row['email'], safe='@')}")
ROLE_CELL, NAME, FUNCTION, ADDRESS, LANGUAGE = (
    Shown.of(CONTACTS[name]) for name in ("role", "name", "function", "address", "language")
)
PERSON = (FUNCTION, PHONE, MOBILE, EMAIL, ADDRESS, LANGUAGE)
CALL = (Shown.of(RECORDED_CALLS["service"]), Shown.of(RECORDED_CALLS["person"]), PHONE)
COMPANY = tuple(Shown.of(column) for column in INVOICING.columns[1:])
OVERVIEW = (
    PARTY,
    Shown("dispatching", say("Dispatching is reached"), html=_dispatching),
    Shown("contacts", say("Contacts"), style="number"),
    Shown("missing_roles", say("Missing roles"), html=_missing),
    Shown("confirmed_on", say("Confirmed on"), style="date", html=_confirmed),
)
