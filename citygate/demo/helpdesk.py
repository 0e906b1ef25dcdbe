"""The help desk's details, a closing day, a planned upgrade, and public figures."""

from datetime import date, timedelta

from accounts.helpdesk import columns, services
from accounts.helpdesk.queries import working_days
from accounts.models import User
from citygate.portal.public import figures
from citygate.portal.public.emails import mail_to_spocs
from common.dates import midnight
from core.scope import acting_as
from core.writing import commit

_HELP_DESK = {
    "phone": "+3220000100",
    "email": "helpdesk@tso.example",
    "address": "Demogas Transport\nVoorbeeldlaan 1\n1000 Brussel",
    "is_public": True,
}
_UPGRADE = {
    "kind": columns.UNAVAILABILITY,
    "text_en": "The portal is being upgraded. Report incidents by telephone in that time.",
    "text_nl": "Het portaal wordt bijgewerkt. Meld incidenten in die tijd telefonisch.",
    "text_fr": "Le portail est mis à jour. Pendant ce temps, signalez les incidents par téléphone.",
    "is_public": True,
}


def install(today: date, users: dict[str, User]) -> None:
    days = working_days()
    evening = midnight(days.after(today, 2)).replace(hour=20)
    with acting_as(users["admin@tso.example"].viewer()):
        commit(services.save_desk, _HELP_DESK)
        commit(services.close_period, {"date": days.after(today, 15), "reason": "Company day"})
        period = {"starts_at": evening, "ends_at": evening + timedelta(hours=2)}
        commit(mail_to_spocs, commit(services.save_announcement, None, _UPGRADE | period).row)
        totals = commit(figures.totals_today).row
        commit(figures.publish, totals.in_scope, totals.compliant)
