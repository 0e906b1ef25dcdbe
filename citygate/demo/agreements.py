"""One agreement that is complete, one with gaps, one without annexes, and a recompression installation."""

from datetime import date, timedelta

from accounts.models import User
from compliance.agreements.columns import ANNEXES, INVENTORY
from compliance.agreements.services import agreements, recompression
from core.parties.models import Agreement
from core.scope import acting_as
from core.writing import commit
from formats.pdf import Document, Paragraph, to_pdf
from formats.tables.sources import InputFile
from stations.models import Station


def install(today: date, users: dict[str, User]) -> None:
    start, revised = date(today.year - 2, 1, 1), date(today.year - 1, 7, 1)
    scan = to_pdf(Document("Demo", "en", [Paragraph("This page stands in for a signed document.")]))

    def add(dso: str, annex: int, version: str, day: date, signed: bool = True, remarks: str = "") -> None:
        file = InputFile(f"annex-{annex}-v{version}.pdf", scan) if signed else None
        values = {"dso": dso, "annex": annex, "version": version, "in_force_on": day, "remarks": remarks}
        commit(agreements.save_version, None, values | {"attachment": file})

    with acting_as(users["admin@tso.example"].viewer()):
        for number, agreement in enumerate(Agreement.objects.order_by("pk"), 1):
            details = {"agreement": f"CA-{start.year}-{number:02}", "signed_on": start - timedelta(20)}
            commit(agreements.save_agreement, agreement, details | {"in_force_on": start})
        for annex in ANNEXES:
            add("POLDER", annex, "1", start)
        add("POLDER", 1, "2", revised, remarks="Two new stations.")
        add("POLDER", INVENTORY, "2", revised)
        add("POLDER", 7, "2", today + timedelta(45), signed=False, remarks="Sign-in with an authenticator app.")
        add("HEIDE", 1, "2", revised)
        add("HEIDE", 2, "1", start, signed=False)
        add("HEIDE", INVENTORY, "1", start)

    with acting_as(users["engineer@polder.example"].viewer()):
        station = Station.objects.filter(closed_on=None).order_by("code")[0]
        about = {"in_service_on": revised, "description": "Two compressors send surplus biomethane back in summer."}
        installation = commit(recompression.save_installation, None, about | {"station": station.code}).row
        commit(recompression.attach, installation, InputFile("process-diagram.pdf", scan))
