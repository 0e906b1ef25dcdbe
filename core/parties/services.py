"""Writes to parties and agreements."""

from datetime import date
from functools import partial
from typing import Any

from common.dates import today
from common.faults import Forbidden, Refused
from common.messages import say
from common.text import fold, shorten
from core.parties.columns import AGREEMENT_DATES, DEFAULT_TSO_CODE, DSO, TSO
from core.parties.models import Agreement, Party
from core.parties.queries import party_named
from core.scope import unscoped
from core.writing import Batch

_DATES = [column.name for column in AGREEMENT_DATES]
_NEVER_EMPTY = ("series_interval", "corrective_days")
_AGREEMENT_FIELDS = {"agreement": "reference"} | {name: name for name in (*_DATES, *_NEVER_EMPTY)}


def save_party(batch: Batch, party: Party | None, values: dict[str, Any]) -> Party:
    """Save a party and its agreement. `values` are columns of the `parties` table, or the agreement's dates."""
    if not batch.viewer.is_admin:
        if party is None:
            message = say(
                "“{name}” is not a party that you can use. Only the TSO’s admin creates parties.", name=values["name"]
            )
            raise Forbidden.because(message, "dso")
        raise Forbidden.because(say("Only the TSO’s admin changes parties and agreements."))
    fields = {name: value for name, value in values.items() if name not in _AGREEMENT_FIELDS}
    settings = {field: values[name] for name, field in _AGREEMENT_FIELDS.items() if name in values}
    settings = {name: value for name, value in settings.items() if value or name not in _NEVER_EMPTY}
    if party and fields.get("role", party.role) != party.role:
        raise Refused.because(say("A party’s role cannot change."), "role")
    batch.check(partial(_check_unique, party, fields))

    agreement = party.agreement if party and party.role == DSO else None
    _check_dates(*(settings.get(name, getattr(agreement, name, None)) for name in _DATES))
    party = batch.save(Party, party, fields)
    if party.role == DSO:
        batch.save(Agreement, agreement, settings | {"dso": party})
    elif any(settings.values()):
        raise Refused.because(say("An agreement’s settings belong on the DSO’s row."), "agreement")
    return party


def _check_dates(signed_on: date | None, in_force_on: date | None, ended_on: date | None) -> None:
    """Refuse dates that are out of order. An agreement may come into force before it is signed."""
    if signed_on and signed_on > today():
        raise Refused.because(say("That day is still to come."), "signed_on")
    if in_force_on and ended_on and ended_on <= in_force_on:
        raise Refused.because(say("It must end after it starts."), "ended_on")


def _check_unique(party: Party | None, fields: dict[str, Any]) -> None:
    """Refuse a code or name that matches another party's, ignoring case and accents, as files do."""
    with unscoped():
        others = list(Party.objects.exclude(pk=party.pk) if party and party.pk else Party.objects.all())
    taken = {fold(text) for other in others for text in (other.code, other.name)}
    for name in ("code", "name"):
        if name in fields and fold(fields[name]) in taken:
            raise Refused.because(say("Another party has this name or code."), name)
    if fields.get("role") == TSO and (tso := next((other for other in others if other.role == TSO), None)):
        raise Refused.because(say("There is one TSO, and it has the code {code}.", code=tso.code), "role")


def create_default_tso(batch: Batch) -> Party:
    return save_party(batch, None, {"code": DEFAULT_TSO_CODE, "name": DEFAULT_TSO_CODE, "role": TSO})


def party_for(batch: Batch, name: str) -> Party:
    """Return the party with this code or name, or the writer's own party if the name is empty."""
    if not name and batch.viewer.party_id is None:
        raise Refused.because(say("A value is required here."), "party")
    party = party_named(name) if name else Party.objects.get(pk=batch.viewer.party_id or 0)
    if party is None:
        raise Refused.because(say("“{value}” is not a party that you can use.", value=shorten(name)), "party")
    return party


def find_dso(batch: Batch, name: str) -> Party:
    party = batch.find(Party, name, lambda: party_named(name))
    if party is None or party.role != DSO:
        raise Refused.because(say("“{value}” is not the name of a DSO.", value=name), "dso")
    return party
