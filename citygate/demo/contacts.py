"""A sheet for each party. HEIDE's lacks a role, and POLDER's is due for confirmation."""

from collections.abc import Mapping
from datetime import date, timedelta

from accounts.models import User
from common.text import fold
from contacts import services
from contacts.models import ContactRole, Sheet
from core.parties.models import Party
from core.scope import SYSTEM
from core.writing import Batch

# The names are in the order of the roles, followed by a second person for maintenance.
_PEOPLE = {
    "TSO": "National dispatching|Inge Maes|Luc Renard|Sara Peeters|Karim Dubois|Tom Claes|Eva Lambert|Nora Smets|"
    "Yves Collin",
    "POLDER": "Dispatching Poldernet|An Verbeke|Wout Devos|Lien Coppens|Bram Hoste|Jef Lauwers|Mira Aydin|Els Baert|"
    "Stijn Roels",
    "HEIDE": "Dispatching Heidegas|Koen Nijs|Ilse Gielen|Rik Vaes|Fien Moors|Daan Cuypers||Leen Bollen|",
    "COLLINES": "Dispatching des Collines|Chloé Masson|Hervé Gillet|Anaïs Piron|Loïc Dethier|Maëlle Noël|Rémi Hardy|"
    "Zoé Lejeune|",
}
_OFFICES = {
    "TSO": ("SA", "Voorbeeldlaan 1, 1000 Brussel"),
    "POLDER": ("cv", "Voorbeelddijk 12, 8000 Brugge"),
    "HEIDE": ("cv", "Voorbeeldstraat 8, 3500 Hasselt"),
    "COLLINES": ("SC", "Rue de l’Exemple 5, 5000 Namur"),
}
_DAYS_SINCE_CONFIRMED = {"TSO": 40, "POLDER": 370, "HEIDE": 200, "COLLINES": 95}


def install(today: date, users: Mapping[str, User]) -> None:
    batch, parties = Batch(SYSTEM), Party.objects.in_bulk(list(_PEOPLE), field_name="code")
    for index, (code, names) in enumerate(_PEOPLE.items(), 1):
        party, (legal_form, office) = parties[code], _OFFICES[code]
        roles = (*ContactRole.values, ContactRole.MAINTENANCE.value)
        for number, (role, name) in enumerate(zip(roles, names.split("|"), strict=True)):
            mailbox = role if role == ContactRole.DISPATCHING else ".".join(map(fold, name.split()))
            details = {"phone": f"+3222000{index}0{number}", "mobile": f"+32470000{index}0{number}"}
            details |= {"email": f"{mailbox}@{code.lower()}.example", "address": office}
            if name:
                services.save_contact(batch, None, {"party": party, "role": role, "name": name} | details)
        services.save_recorded_call(
            batch, None, {"party": party, "service": "Dispatching", "phone": f"+3222000{index}00"}
        )
        invoicing = {"company": f"{party.name} {legal_form}", "registered_office": office, "mailing_address": office}
        confirmed_on = today - timedelta(_DAYS_SINCE_CONFIRMED[code])
        batch.save(Sheet, None, {"party": party, "confirmed_on": confirmed_on} | invoicing)
    batch.commit()
