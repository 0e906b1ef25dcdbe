"""Who may read each model's audit entries. Name each new model here, with the rule that its own pages follow."""

from django.db.models import Q

from accounts.people.models import AccessRequest, PrivacyRequest
from accounts.people.permissions import answerable_by
from accounts.permissions import manages_users
from core.audit.readers import ForTheAdminToo, Rule, admin_alone, every_role, own_party
from core.exchange.models import InboxFile, kept_from
from core.scope import Viewer

_FOR_EVERY_ROLE = {
    "agreements": "annexversion recompression recompressiondocument",
    "allocation": "allocation gosmonth profilemonth seat",
    "compliance": (
        "answer attachment bench cause configuration conformity control cost gasquality instrument instrumentplacement "
        "instrumentsetting instrumenttest measurement metertype report rundecision savedmapping seriescheck technique "
        "whereabouts"
    ),
    "contacts": "contact recordedcall sheet",
    "energy": "answer correction price version",
    "helpdesk": "announcement closingday desk",
    "incidents": "affected attachment entry incident part",
    "market": "participant switches",
    "masterdata": "activity connection declaration publication validity",
    "metering": "accesspoint point",
    "operations": (
        "indexreading inspection inspectiondate keys notice offtakeforecast scheme schemeproblem setpoints visit"
    ),
    "parties": "agreement party",
    "planning": "plan unitcosts",
    "proposals": "proposal",
    "reconciliation": "acceptedrninfo gasprice issuedrsinfo lateadmission measurementcorrection networkpoint",
    "statements": "approval lockedstatement",
    "stations": "change customfield customvalue gos line meter placement station stationfile volume",
    "toe": "delivery generation month",
}


def _managed(viewer: Viewer) -> Q | None:
    """Match the entries of the viewer's own party, if the viewer manages its users. This holds at the TSO too."""
    return Q(party_id=viewer.party_id) if manages_users(viewer) else None


def _user(viewer: Viewer) -> Q:
    """Match the entries about a user, which include their sign-ins and downloads."""
    return _managed(viewer) or Q(subject_id=viewer.user_id or 0)


def _of_user(viewer: Viewer) -> Q:
    return _managed(viewer) or Q(topic=f"user:{viewer.user_id}")


def _calendar_link(viewer: Viewer) -> Q:
    return _managed(viewer) or Q(label=f"#{viewer.user_id}")


def _access_request(viewer: Viewer) -> Q:
    asked = AccessRequest._base_manager.filter(asked_by=viewer.user_id or 0)
    return _managed(viewer) or Q(subject_id__in=asked.values("pk"))


def _privacy_request(viewer: Viewer) -> Q:
    readable = PrivacyRequest._base_manager.filter(Q(user=viewer.user_id or 0) | answerable_by(viewer))
    return Q(subject_id__in=readable.values("pk"))


@ForTheAdminToo
def _file(viewer: Viewer) -> Q:
    return ~Q(subject_id__in=InboxFile._base_manager.filter(kept_from(viewer)).values("pk")) if viewer.is_tso else Q()


RULES: dict[str, Rule] = {
    **{f"{app}.{model}": every_role for app, models in _FOR_EVERY_ROLE.items() for model in models.split()},
    "accounts.token": _of_user,
    "accounts.user": _user,
    "exchange.inboxfile": _file,
    "helpdesk.figures": admin_alone,
    "notifications.outgoing": admin_alone,
    "people.accessrequest": _access_request,
    "people.block": _of_user,
    "people.privacyrequest": _privacy_request,
    "people.review": _managed,
    "planning.absence": own_party,
    "planning.calendarlink": _calendar_link,
    "planning.run": own_party,
    "planning.technician": own_party,
    "report.subscription": _of_user,
}
