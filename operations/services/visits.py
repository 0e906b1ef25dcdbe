"""Signing in and out at a station, and its key arrangements."""

from django.utils import timezone

from common.faults import Refused
from common.messages import say
from common.types import Values
from contacts.models import ContactRole
from core.parties.sides import side_of
from core.ui.rows import this_minute
from core.writing import Batch
from operations import columns
from operations.models import Keys, Visit
from operations.notifications import tell
from operations.rules import forgotten_by
from operations.services.checks import end_time, require_side, station_and_dso, unchanged_station
from stations.services.lookups import picked

_TOLD = (*columns.VISIT, columns.ENTERED_AT, columns.LEFT_AT)


def sign_in(batch: Batch, _visit: None, values: Values) -> Visit:
    where = station_and_dso(unchanged_station(batch, None, values)) | {"sender": side_of(batch.viewer)}
    if not values["competent"]:
        raise Refused.because(say("Only someone whose competence your party vouches for may enter."), "competent")
    if earlier := _on_site(values["visitor"], where):
        if earlier.entered_at <= forgotten_by(timezone.now()):
            raise Refused.because(say("This visitor never signed out here. Sign that visit out first."), "visitor")
        return earlier

    def require_not_on_site() -> None:
        if _on_site(values["visitor"], where):
            raise Refused.because(Visit.duplicate[1], "visitor")

    batch.check(require_not_on_site, "visits")
    fields = (
        where | picked(values, "visitor", "mobile", "purpose") | {"voucher": batch.user(), "entered_at": this_minute()}
    )
    visit = batch.save(Visit, None, fields)
    vouched = say("The sending party vouches for the visitor’s competence.")
    tell(batch, visit, say("Visitor on site"), ContactRole.DISPATCHING, _TOLD, remarks=lambda: [vouched])
    return visit


def _on_site(visitor: str, where: Values) -> Visit | None:
    """Return this visitor's open visit, ignoring case. On SQLite the constraint ignores only the case of ASCII."""
    visits = Visit.objects.filter(left_at=None, **where)
    return next((each for each in visits if each.visitor.casefold() == visitor.casefold()), None)


def sign_out(batch: Batch, visit: Visit, values: Values) -> Visit:
    require_sender(batch, visit)
    if visit.left_at is None:
        batch.save(Visit, visit, {"left_at": end_time(visit.entered_at, values.get("left_at"), "left_at")})
        tell(batch, visit, say("Visitor has left"), ContactRole.DISPATCHING, _TOLD)
    return visit


def require_sender(batch: Batch, visit: Visit) -> None:
    require_side(batch, visit.sender, say("A visitor is signed out by the party that sent them."))


def save_keys(batch: Batch, keys: Keys | None, values: Values) -> Keys:
    """Save a station's key arrangements, as either party. The message omits them, because e-mail is not secure."""
    where = station_and_dso(unchanged_station(batch, keys, values))
    keys = keys or Keys.objects.filter(**where).first()
    keys = batch.save(Keys, keys, picked(values, "arrangement") | ({} if keys else where))
    if batch.edits:
        tell(batch, keys, say("Key arrangements changed"), ContactRole.MAINTENANCE)
    return keys
