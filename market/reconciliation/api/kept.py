"""What the TSO keeps. Only the TSO writes."""

from rest_framework import serializers

from core.api import Creatable, Deletable, Editable, Readable, serializer_for
from core.writing import committed
from market.reconciliation.services import keeping
from market.reconciliation.views import kept


class _KeptViewSet(Readable, Creatable, Editable, Deletable):
    remove = staticmethod(committed(keeping.remove))

    def __init_subclass__(cls, table: kept.Kept, name: str) -> None:
        cls.source, cls.filters, cls.search = table.source, table.filters, table.search
        cls.serializer_class = serializer_for(name, table.fields, id=serializers.IntegerField(read_only=True))
        cls.save = staticmethod(committed(table.save))


class NetworkPointViewSet(_KeptViewSet, table=kept.POINTS, name="NetworkPoint"):
    """The network points that are reconciled, each of one DSO. Only the TSO writes."""


class GasPriceViewSet(_KeptViewSet, table=kept.PRICES, name="GasPrice"):
    """The price of each month, fixed once it has gone out in an RSINFO. Only the TSO writes."""


class CorrectionViewSet(_KeptViewSet, table=kept.CORRECTIONS, name="MeasurementCorrection"):
    """The months in which a network point's total may change without 60G. Only the TSO writes."""


class AdmissionViewSet(_KeptViewSet, table=kept.ADMISSIONS, name="LateAdmission"):
    """The months that a DSO may send after their deadline, without 52G. Only the TSO writes."""
