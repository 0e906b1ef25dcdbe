"""A fictional fleet, with users for each role."""

from datetime import date

from accounts.models import User
from accounts.services.users import accept_terms, add_user
from citygate.demo import (
    agreeing,
    agreements,
    contacts,
    corrections,
    crew,
    custom_fields,
    diagnosis,
    drift,
    field,
    helpdesk,
    incidents,
    instruments,
    lapses,
    market,
    metering,
    operations,
    people,
    planning,
    proposals,
    records,
    report,
    site,
    statements,
    stock,
    undo,
    workbook,
)
from citygate.demo.fleet import fictional_fleet
from citygate.demo.loading import load
from core.parties.models import Party
from core.scope import SYSTEM, Role
from core.writing import Batch
from formats.tables.sources import InputFile
from formats.tables.writers import to_xlsx

STATIONS = 72
_USERS = (
    ("TSO", Role.ADMIN),
    ("TSO", Role.ENGINEER),
    ("POLDER", Role.SPOC),
    ("POLDER", Role.ENGINEER),
    ("POLDER", Role.READER),
    ("HEIDE", Role.ENGINEER),
    ("COLLINES", Role.ENGINEER),
)


def install(today: date, password: str) -> list[User]:
    """Load the demo into an empty installation, through the usual importers. Run it unscoped."""
    load(InputFile("fictional-fleet.xlsx", to_xlsx(fictional_fleet(today, STATIONS))))
    batch, parties = Batch(SYSTEM), Party.objects.in_bulk(field_name="code")
    users = [
        add_user(
            batch,
            email=f"{role}@{code.lower()}.example",
            name=f"Demo {role.label}",
            mobile=f"+3247000000{number}",
            party=parties[code],
            role=role,
            password=password,
        )
        for number, (code, role) in enumerate(_USERS)
    ]
    for user in users:
        accept_terms(batch, user)
    batch.commit()
    by_address = {user.email: user for user in users}
    for part in (
        contacts,
        custom_fields,
        records,
        diagnosis,
        metering,
        crew,
        planning,
        instruments,
        stock,
        site,
        statements,
        incidents,
        operations,
        field,
        agreeing,
        helpdesk,
        agreements,
        proposals,
        people,
        undo,
        workbook,
        market,
        drift,
        corrections,
        report,
        lapses,
    ):
        part.install(today, by_address)
    return users
