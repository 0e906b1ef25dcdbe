"""Signed reports, certificates, answers and a station that is in series today."""

from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from django.utils import timezone

from accounts.models import User
from citygate.demo.history import BENCH
from common.dates import BELGIUM
from compliance import gas, services
from compliance.models import AnswerState, Control, Obligation, SeriesCheck
from core.scope import acting_as
from core.writing import commit
from formats.pdf import Document, Paragraph, to_pdf
from formats.tables.sources import InputFile
from stations.models import Station

_PRESSURE, _TEMPERATURE = Decimal("14.2"), Decimal("8.5")
_AS_FOUND = "50; -1.62; 0.3\n125; -0.94; 0.25\n500; -0.41; 0.2\n1000; -0.28; 0.2\n1750; -0.35; 0.2\n2500; -0.52; 0.2"
_AS_LEFT = "50; -0.48; 0.3\n125; 0.21; 0.25\n500; 0.18; 0.2\n1000; 0.06; 0.2\n1750; -0.03; 0.2\n2500; -0.11; 0.2"


def install(today: date, users: Mapping[str, User]) -> None:
    tso = users["engineer@tso.example"]
    recent = SeriesCheck.objects.select_related("station__current_dso").order_by("-date", "pk")
    checks = [*recent.filter(verdict="fail")[:2], *recent.filter(verdict="pass", date__lt=today)[:7]]
    for number, check in enumerate(checks):
        dso = users[f"engineer@{check.station.current_dso.code.lower()}.example"]
        _complete_check(check, tso, dso, number)

    certificate = InputFile(
        "certificate.pdf", to_pdf(Document("Calibration certificate", "en", [Paragraph("Fictional.")]))
    )
    bench = {"standard": "NBN EN 12261", "accreditation": "DEMO-001", "parts_replaced": True, "qmax": Decimal(2500)}
    with acting_as(tso.viewer()):
        for control in Control.objects.filter(kind="revision", meter__size="G1600").order_by("-date")[:3]:
            commit(
                services.record_control,
                control,
                bench | {"as_found": _AS_FOUND, "as_left": _AS_LEFT, "attachment": certificate},
            )
            commit(services.issue, control)
        commit(
            services.save_meter_type,
            None,
            {
                "technology": "Ultrasonic",
                "transition": Decimal("0.1"),
                "low_limit": Decimal("1.4"),
                "high_limit": Decimal("0.7"),
            },
        )
        station = Station.objects.filter(current_series=True, current_operator="tso").order_by(
            "standing__next_due", "code"
        )[0]
        prepared = timezone.now().replace(second=0, microsecond=0) - timedelta(hours=2)
        commit(services.save_configuration, None, {"station": station.code, "prepared_at": prepared})
    _record_dso_controls(today, tso, users["engineer@polder.example"])


def _record_dso_controls(today: date, tso: User, dso: User) -> None:
    """Record two recalibrations of meters that are due: one waits for the TSO, and one is disputed and defended."""
    with acting_as(dso.viewer()):
        due = Obligation.objects.filter(kind="meter_control", station__standing__in_doubt=False).order_by("due", "pk")
        work = {
            "date": today - timedelta(days=9),
            "kind": "recalibration",
            "accredited": True,
            "bench": BENCH,
        }
        disputed, _waiting = (
            commit(services.record_control, None, work | {"serial": each.serial}).row for each in due[:2]
        )
    for user, state, comment in (
        (tso, AnswerState.DISPUTED, "No certificate is attached."),
        (dso, AnswerState.REPLIED, "The bench sends it next week."),
    ):
        with acting_as(user.viewer()):
            commit(services.answer, disputed, state, comment)


def _complete_check(check: SeriesCheck, tso: User, dso: User, number: int) -> None:
    def at(hour: int, minute: int = 0) -> datetime:
        return datetime.combine(check.date, time(hour, minute), BELGIUM)

    with acting_as((tso if check.station.current_operator == "tso" else dso).viewer()):
        steps = {"station": check.station.code, "prepared_at": at(8, 15), "restored_at": at(14, 40)}
        if not check.station.configurations.exists():
            commit(services.save_configuration, None, steps)

    noted: dict[str, object] = {
        "started_at": at(9),
        "ended_at": at(13, 30),
        "pressure": _PRESSURE,
        "temperature": _TEMPERATURE,
    }
    for side, start in (("a", 4_182_300), ("b", 2_957_140)):
        normal = getattr(check, f"volume_{side}")
        actual = round(
            normal / gas.conversion(gas.TYPICAL[check.station.gas_type or "H"], _PRESSURE, _TEMPERATURE).factor, 1
        )
        for counter, first, ran in (
            ("index", start, actual),
            ("unconverted", start, actual),
            ("converted", 13 * start, normal),
        ):
            noted |= {f"{counter}_start_{side}": Decimal(first), f"{counter}_end_{side}": first + ran}
        noted |= {"flow": round(actual / Decimal("4.5")), "attended": "Fictional technicians of both parties"}
    with acting_as(tso.viewer()):
        commit(services.record_series_check, check, noted)
        commit(services.issue, check)
        if number == 4:
            commit(
                services.record_series_check,
                check,
                {"temperature": Decimal("8.9"), "reason": "The temperature was copied wrongly."},
            )
    with acting_as(dso.viewer()):
        if number == 1:
            commit(services.answer, check, AnswerState.DISPUTED, "We think that the bypass was not fully shut.")
        elif number in (0, 2, 3):
            commit(services.answer, check, AnswerState.ACKNOWLEDGED, "")
