"""Gas qualities, and the calculation of a conversion factor."""

from drf_spectacular.utils import extend_schema
from rest_framework import permissions, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from common.messages import Translator
from compliance import gas, queries
from compliance.columns.gas import AMOUNTS, GAS, GAS_QUALITIES, METHOD, PRESSURE, TEMPERATURE
from compliance.services.gas import delete_gas_quality, save_gas_quality
from core.api import Creatable, Deletable, Editable, Readable, fields, serializer_for
from core.api.viewsets import RowViewSet, plain
from core.ui.i18n import get_translator
from core.ui.rows import Row
from core.ui.selection import Filter
from stations.api import BY_STATION


class GasQualityViewSet(Readable, Creatable, Editable, Deletable):
    """The gas at a station from a day on. Only the TSO writes. A series check keeps the gas that it was saved with."""

    source = queries.GAS_QUALITY_ROWS
    serializer_class = serializer_for("GasQuality", GAS_QUALITIES.columns, id=fields.id_field())
    filters = (BY_STATION, Filter.on(METHOD))
    unsortable = ("gas",)
    save = staticmethod(save_gas_quality)
    remove = staticmethod(delete_gas_quality)

    def as_json(self, row: Row, words: Translator) -> Row:
        return super().as_json(row | {"gas": AMOUNTS.numbers(row["gas"])}, words)


class ConversionSerializer(serializers.Serializer):
    z = fields.decimal(8, "The compressibility at this pressure and temperature.")
    z_base = fields.decimal(8, "The compressibility at 1.01325 bar and 0 °C.")
    factor = fields.decimal(8, "Normal volume per actual volume.")


class ConversionFactorViewSet(RowViewSet):
    serializer_class = serializer_for("ConversionFactor", (METHOD, GAS, PRESSURE, TEMPERATURE))
    permission_classes = (permissions.IsAuthenticated,)

    @extend_schema(responses={200: ConversionSerializer})
    def create(self, request: Request) -> Response:
        """Calculate a conversion factor. It stores nothing."""
        values = self.values(request)
        gas.check(given := gas.Gas(values["method"], values["gas"]))
        return Response(
            plain(gas.conversion(given, values["pressure"], values["temperature"])._asdict(), get_translator())
        )
