from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import parsers, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.faults import BadValue, Refused
from common.messages import say
from compliance.agreements import columns, queries
from compliance.agreements.effect import effect_of
from compliance.agreements.files import as_download
from compliance.agreements.inventory import GAPS
from compliance.agreements.models import Recompression
from compliance.agreements.pdf import inventory_pdf
from compliance.agreements.services import agreements, recompression
from compliance.filters import as_of_in
from core.api import Creatable, Deletable, Editable, Readable, fields, serializer_for
from core.exchange.attachments import ATTACHMENT, UPLOAD
from core.parties.columns import DSO_COLUMN
from core.rest import AnyAccept
from core.ui.fields import typed_style
from core.ui.i18n import get_translator
from core.ui.selection import Filter
from core.writing import commit
from formats.pdf import PDF_TYPE
from stations.columns import STATION

_AS_OF = OpenApiParameter("as_of", OpenApiTypes.DATE, description="Any day, past or future. Today if left out.")
_BINARY = {(200, "application/octet-stream"): OpenApiTypes.BINARY}


class InForceSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    version = serializers.CharField()
    in_force_on = serializers.DateField()


class AnnexSerializer(serializers.Serializer):
    annex = serializers.IntegerField()
    in_force = InForceSerializer(allow_null=True)
    coming = InForceSerializer(allow_null=True, help_text="The next version to come into force.")
    missing = serializers.ListField(child=serializers.ChoiceField(list(GAPS)))


class InventorySerializer(serializers.Serializer):
    as_of = serializers.DateField()
    annexes = AnnexSerializer(many=True)


class SettingsEffectSerializer(serializers.Serializer):
    earlier = serializers.IntegerField()
    later = serializers.IntegerField()
    become_overdue = serializers.IntegerField()


class SignedFileSerializer(serializers.Serializer):
    attachment = serializers.FileField(help_text=str(ATTACHMENT.help))

    def validate_attachment(self, file: Any) -> Any:
        try:
            return UPLOAD.read(file, typed_style())
        except BadValue as error:
            raise serializers.ValidationError(get_translator(local=False)(error.message)) from None


class RecompressionUploadSerializer(SignedFileSerializer):
    installation = serializers.IntegerField(min_value=1, max_value=10**12)


def _file_fields(null: bool) -> dict[str, Any]:
    return {
        "file": fields.text(null=null),
        "size": serializers.IntegerField(read_only=True, allow_null=null),
        "sha256": fields.text(null=null),
    }


AgreementSettingsSerializer = serializer_for("AgreementSettings", columns.SETTINGS)


class AgreementViewSet(Readable, Editable):
    """One per DSO, under that DSO's code. Only the admin writes."""

    source = queries.AGREEMENTS_WITH_GAPS
    serializer_class = serializer_for(
        "Agreement",
        columns.AGREEMENT,
        dso=fields.text(),
        incomplete_annexes=serializers.ListField(child=serializers.IntegerField(), read_only=True),
    )
    lookup_field, lookup_url_kwarg, lookup_value_converter = "dso__code", "code", "str"
    save = staticmethod(agreements.save_agreement)

    @extend_schema(parameters=[_AS_OF], responses={200: InventorySerializer, 400: OpenApiTypes.OBJECT})
    @action(detail=True)
    def inventory(self, request: Request, code: str) -> Response:
        """The eight annexes, each with its version in force and what it lacks."""
        agreement, day = queries.agreement_or_404(code), as_of_in(request.query_params)
        return Response(InventorySerializer({"as_of": day, "annexes": queries.inventory_of(agreement, day)}).data)

    @extend_schema(parameters=[_AS_OF], responses={(200, PDF_TYPE): OpenApiTypes.BINARY, 400: OpenApiTypes.OBJECT})
    @action(detail=True, content_negotiation_class=AnyAccept)
    def pdf(self, request: Request, code: str) -> HttpResponse:
        """The inventory to initial, in the language of `Accept-Language`."""
        return inventory_pdf(queries.agreement_or_404(code), as_of_in(request.query_params))

    @extend_schema(request=AgreementSettingsSerializer, responses=SettingsEffectSerializer)
    @action(detail=True, methods=["post"])
    def effect(self, request: Request, code: str) -> Response:
        """As the admin, learn how many due dates these settings would move. Nothing is stored."""
        agreement = queries.agreement_or_404(code)
        effect = effect_of(agreement, self.values(request, serializer=AgreementSettingsSerializer))
        return Response(SettingsEffectSerializer(effect).data)


class AnnexVersionViewSet(Readable, Creatable, Editable, Deletable):
    """Only the admin writes, and the DSO's contract contacts are told."""

    source = queries.VERSION_ROWS
    serializer_class = serializer_for(
        "AnnexVersion", (DSO_COLUMN, *columns.ANNEX_VERSION), id=fields.id_field(), **_file_fields(null=True)
    )
    filters = (queries.BY_DSO, Filter.on(columns.ANNEX))
    save = staticmethod(agreements.save_version)
    remove = staticmethod(agreements.remove_version)

    @extend_schema(responses=_BINARY)
    @action(detail=True, content_negotiation_class=AnyAccept, parser_classes=(parsers.MultiPartParser,))
    def file(self, request: Request, **_lookup: Any) -> HttpResponse:
        """The signed file."""
        return as_download(self.get_object())

    @extend_schema(request=SignedFileSerializer)
    @file.mapping.put
    def put_file(self, request: Request, **_lookup: Any) -> Response:
        """Store the signed file, in the place of any other."""
        version = self.get_object()
        return self.answer(
            pk=commit(agreements.save_version, version, self.values(request, serializer=SignedFileSerializer)).row.pk
        )


class RecompressionViewSet(Readable, Creatable, Editable, Deletable):
    """The stations that have a recompression installation."""

    source = queries.INSTALLATION_ROWS
    serializer_class = serializer_for(
        "Recompression", (STATION, *columns.INSTALLATION), id=fields.id_field(), dso=fields.text()
    )
    filters = (queries.BY_DSO, Filter.on(STATION))
    save = staticmethod(recompression.save_installation)
    remove = staticmethod(recompression.remove_installation)


class RecompressionDocumentViewSet(Readable, Deletable):
    """The documents of recompression installations."""

    source = queries.DOCUMENT_ROWS
    serializer_class = serializer_for(
        "RecompressionDocument",
        (),
        id=fields.id_field(),
        installation=fields.id_field(),
        station=fields.text(),
        added_on=serializers.DateField(read_only=True),
        **_file_fields(null=False),
    )
    filters = (Filter.on(STATION),)
    parser_classes = (parsers.MultiPartParser,)
    remove = staticmethod(recompression.remove_document)

    @extend_schema(request=RecompressionUploadSerializer, responses={201: serializer_class})
    def create(self, request: Request) -> Response:
        values = self.values(request, serializer=RecompressionUploadSerializer)
        if (installation := Recompression.objects.filter(pk=values["installation"]).first()) is None:
            raise Refused.because(say("Number {number} is not known.", number=values["installation"]), "installation")
        return self.answer(
            status.HTTP_201_CREATED, pk=commit(recompression.attach, installation, values["attachment"]).row.pk
        )

    @extend_schema(responses=_BINARY)
    @action(detail=True, content_negotiation_class=AnyAccept)
    def content(self, request: Request, **_lookup: Any) -> HttpResponse:
        return as_download(self.get_object())


ROUTES = {
    "agreements": AgreementViewSet,
    "annex-versions": AnnexVersionViewSet,
    "recompressions": RecompressionViewSet,
    "recompression-documents": RecompressionDocumentViewSet,
}
