"""An audit entry is for those who may read its subject. Name each new model here, with the rule of its own pages."""

from django.db.models import Q

from accounts.people.models import AccessRequest, PrivacyRequest
from accounts.people.privacy import to_answer
from accounts.services import manages_users
from core.audit.readers import admin_alone, every_role, register
from core.scope import Viewer

_FOR_EVERY_ROLE = {
    "agreements": "annexversion recompression recompressiondocument",
    "allocation": "allocation gosmonth profilemonth seat",
    "compliance": (
        "answer attachment configuration control cost measurement metertype report rundecision seriescheck technique"
    ),
    "contacts": "contact recordedcall sheet",
    "exchange": "inboxfile",
    "helpdesk": "announcement closingday desk",
    "incidents": "affected attachment entry incident part",
    "market": "participant switches",
    "masterdata": "activity connection declaration publication validity",
    "metering": "accesspoint point",
    "operations": "inspection inspectiondate keys notice offtakeforecast scheme schemeproblem setpoints visit",
    "parties": "agreement party",
    "planning": "plan unitcosts",
    "proposals": "proposal",
    "reconciliation": "acceptedrninfo gasprice issuedrsinfo lateadmission measurementcorrection networkpoint",
    "statements": "approval lockedstatement",
    "stations": "change gos line meter placement station volume",
    "toe": "delivery generation month",
}


def _managed(viewer: Viewer) -> Q | None:
    """A SPOC's own party, also at the TSO."""
    return Q(party_id=viewer.party_id) if manages_users(viewer) else None


def _user(viewer: Viewer) -> Q:
    """With the sign-ins and downloads, which are about their user."""
    return _managed(viewer) or Q(subject_id=viewer.user_id or 0)


def _of_user(viewer: Viewer) -> Q:
    return _managed(viewer) or Q(topic=f"user:{viewer.user_id}")


def _calendar_link(viewer: Viewer) -> Q:
    return _managed(viewer) or Q(label=f"#{viewer.user_id}")


def _access_request(viewer: Viewer) -> Q:
    asked = AccessRequest._base_manager.filter(asked_by=viewer.user_id or 0)
    return _managed(viewer) or Q(subject_id__in=asked.values("pk"))


def _privacy_request(viewer: Viewer) -> Q:
    readable = PrivacyRequest._base_manager.filter(Q(user=viewer.user_id or 0) | to_answer(viewer))
    return Q(subject_id__in=readable.values("pk"))


def register_all() -> None:
    register(every_role, *(f"{app}.{model}" for app, models in _FOR_EVERY_ROLE.items() for model in models.split()))
    register(admin_alone, "notifications.outgoing", "helpdesk.figures")
    register(_user, "accounts.user")
    register(_of_user, "accounts.token", "people.block")
    register(_calendar_link, "planning.calendarlink")
    register(_access_request, "people.accessrequest")
    register(_privacy_request, "people.privacyrequest")
    register(_managed, "people.review")
