from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.messages import say
from contacts import documents, services
from contacts.columns import CONTACTS, INVOICING, RECORDED_CALLS, ROLE
from contacts.queries import (
    BY_PARTY,
    CALL_ROWS,
    CONTACT_FILTERS,
    CONTACT_ROWS,
    CONTACT_SEARCH,
    SHEET_ROWS,
    sheet_versions,
)
from core.api import Creatable, Deletable, Editable, Readable, fields, serializer_for
from core.rest import AnyAccept
from core.ui.rows import Row
from core.writing import commit
from formats.pdf import PDF_TYPE
from formats.tables.kinds import Text
from formats.tables.schema import Column
from formats.tables.writers import XLSX_TYPE

_VERSION = Column(
    "version", say("Version"), Text(64), help=say("The version that you read. If it has changed since: 409.")
)
_CONFIRMATION = serializer_for("ContactSheetConfirm", [_VERSION])


def _with_versions(sheets: list[Row]) -> None:
    assert SHEET_ROWS.finish
    SHEET_ROWS.finish(sheets)
    versions = sheet_versions([sheet["id"] for sheet in sheets])
    for sheet in sheets:
        sheet["version"] = versions[sheet["id"]]


class ContactViewSet(Readable, Creatable, Editable, Deletable):
    """One person in one role, with at least one of `email`, `phone` and `mobile`. Numbers are given as E.164."""

    source = CONTACT_ROWS
    serializer_class = serializer_for("Contact", CONTACTS.columns, id=fields.id_field())
    filters = CONTACT_FILTERS
    search = CONTACT_SEARCH
    save = staticmethod(services.save_contact)
    remove = staticmethod(services.remove)


class RecordedCallViewSet(Readable, Creatable, Editable, Deletable):
    """The services and people whose calls with the other party may be recorded."""

    source = CALL_ROWS
    serializer_class = serializer_for("RecordedCall", RECORDED_CALLS.columns, id=fields.id_field())
    filters = (BY_PARTY,)
    save = staticmethod(services.save_recorded_call)
    remove = staticmethod(services.remove)


class ContactSheetViewSet(Readable, Editable):
    """Per party: the invoicing company, what the sheet lacks, and its confirmation."""

    source = SHEET_ROWS.but(finish=_with_versions)
    serializer_class = serializer_for(
        "ContactSheet",
        INVOICING.columns[1:],
        party=fields.text(),
        missing_roles=serializers.ListField(child=serializers.ChoiceField(list(ROLE.labels)), read_only=True),
        dispatching_by_email=fields.flag(),
        dispatching_by_sms=fields.flag(),
        cannot_acknowledge=serializers.ListField(
            child=serializers.IntegerField(),
            read_only=True,
            help_text="The dispatching contacts that get no link, as their account is blocked or is a reader.",
        ),
        version=fields.text("Of the whole sheet, with its contacts."),
        confirmed_on=serializers.DateField(read_only=True, allow_null=True),
        confirm_by=serializers.DateField(read_only=True, allow_null=True, help_text="Null if never confirmed."),
        confirmation_due=fields.flag(),
    )
    lookup_field, lookup_value_converter = "code", "str"
    save = staticmethod(services.save_invoicing)

    @extend_schema(request=_CONFIRMATION)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, code: str) -> Response:
        """As a SPOC of this party, confirm that its sheet is right."""
        party, version = self.get_object(), self.values(request, serializer=_CONFIRMATION).get("version")
        return self.answer(pk=commit(services.confirm_sheet, party, version or None).row.pk)

    @extend_schema(responses={(200, PDF_TYPE): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyAccept)
    def pdf(self, request: Request, code: str) -> HttpResponse:
        """The sheet, in the language of the Accept-Language header."""
        return documents.as_pdf(self.get_object())

    @extend_schema(responses={(200, "text/vcard"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyAccept)
    def vcard(self, request: Request, code: str) -> HttpResponse:
        """Everyone on the sheet, as vCard 3.0."""
        return documents.as_vcard(self.get_object())

    @extend_schema(responses={(200, XLSX_TYPE): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyAccept)
    def xlsx(self, request: Request, code: str) -> HttpResponse:
        """The sheet as a workbook that `files/` loads back."""
        return documents.as_workbook(self.get_object())


ROUTES = {"contacts": ContactViewSet, "recorded-calls": RecordedCallViewSet, "contact-sheets": ContactSheetViewSet}
