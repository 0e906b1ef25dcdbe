"""The list columns for contacts, recorded calls and sheets."""

from html import escape
from urllib.parse import quote

from common.messages import Translator, say
from contacts.columns import CONTACTS, INVOICING, RECORDED_CALLS, ROLE
from contacts.queries import dispatching_warning
from core.ui.cells import ListColumn, badge, url
from core.ui.rows import Row
from formats.tables.addresses import readable


def _phone_column(name: str) -> ListColumn:
    def html(row: Row, words: Translator) -> str:
        return row[name] and f'<a href="tel:{escape(row[name])}">{escape(readable(row[name]))}</a>'

    return ListColumn.of(CONTACTS[name], style="code", html=html)


def _missing(sheet: Row, words: Translator) -> str:
    if not sheet["contacts"]:
        return escape(words(say("All")))
    return escape("; ".join(words(ROLE.labels[role]) for role in sheet["missing_roles"]))


def _dispatching(sheet: Row, words: Translator) -> str:
    if warning := dispatching_warning(sheet):
        return f'<strong class="unreachable">{escape(words(warning))}</strong>'
    return badge("ok", words(say("By e-mail and SMS")))


def _confirmed(sheet: Row, words: Translator) -> str:
    day = escape(words.value(sheet["confirmed_on"]) if sheet["confirmed_on"] else words(say("Never")))
    return f"{day} {badge('warning', words(say('To be confirmed')))}" if sheet["confirmation_due"] else day


PARTY = ListColumn("party_name", say("Party"), link=lambda row: url("contact-sheet", row["party"]))
PHONE, MOBILE = _phone_column("phone"), _phone_column("mobile")
EMAIL = ListColumn.of(CONTACTS["email"], link=lambda row: f"mailto:{quote(row['email'], safe='@')}")
ROLE_CELL, NAME, FUNCTION, ADDRESS, LANGUAGE = (
    ListColumn.of(CONTACTS[name]) for name in ("role", "name", "function", "address", "language")
)
PERSON = (FUNCTION, PHONE, MOBILE, EMAIL, ADDRESS, LANGUAGE)
CALL = (ListColumn.of(RECORDED_CALLS["service"]), ListColumn.of(RECORDED_CALLS["person"]), PHONE)
COMPANY = tuple(ListColumn.of(column) for column in INVOICING.columns[1:])
OVERVIEW = (
    PARTY,
    ListColumn("dispatching", say("Dispatching is reached"), html=_dispatching),
    ListColumn("contacts", say("Contacts"), style="number"),
    ListColumn("missing_roles", say("Missing roles"), html=_missing),
    ListColumn("confirmed_on", say("Confirmed on"), style="date", html=_confirmed),
)
