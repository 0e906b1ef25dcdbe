from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from common.faults import BadValue, Refused
from common.messages import say
from compliance.certificates.reading import FILE, Subject, read_for
from compliance.columns import POINTS
from compliance.columns.instruments import READINGS
from compliance.instruments.services.instruments import instrument_named
from core.api.viewsets import RowViewSet, plain
from core.scope import current_viewer
from core.ui.fields import typed_style
from core.ui.i18n import get_translator
from core.writing import Batch
from stations.services.lookups import meter_named


class CertificateFileSerializer(serializers.Serializer):
    file = serializers.FileField(help_text="A Digital Calibration Certificate of at most 10 MiB.")
    serial = serializers.CharField(required=False, help_text="The meter that it is of.")
    instrument = serializers.CharField(required=False, help_text="Or the instrument.")


class ReadCertificateSerializer(serializers.Serializer):
    values = serializers.DictField(help_text="To check, complete and post to `controls/` or `instrument-tests/`.")
    notes = serializers.ListField(child=serializers.CharField(), help_text="What was not read, and why.")


class CertificateViewSet(RowViewSet):
    serializer_class = ReadCertificateSerializer
    parser_classes = (parsers.MultiPartParser,)

    @extend_schema(request=CertificateFileSerializer, responses={200: ReadCertificateSerializer})
    def create(self, request: Request) -> Response:
        """Read a certificate. It stores nothing: post the file to `attachments/` once the record is saved."""
        batch = Batch(current_viewer())
        batch.require_writer()
        given = self.values(request, serializer=CertificateFileSerializer)
        if (is_meter := "serial" in given) == ("instrument" in given):
            raise Refused.because(say("Give the serial number of one meter or of one instrument."), "instrument")
        subject: Subject = (
            meter_named(batch, given["serial"]) if is_meter else instrument_named(batch, given["instrument"])
        )
        try:
            file = FILE.kind.read(given["file"], typed_style())
        except BadValue as error:
            raise Refused.because(error.message, FILE.name) from None
        mapped, points = read_for(subject, file.data), POINTS if is_meter else READINGS
        stages = {name: points.rows(mapped.values[name]) for name in ("as_found", "as_left") if name in mapped.values}
        values = {"serial" if is_meter else "instrument": subject.serial} | mapped.values | stages
        return Response(plain({"values": values, "notes": mapped.notes}, get_translator(local=False)))
