"""The API of the reference data. Only the TSO writes."""

from core.api import Creatable, Deletable, Editable, Readable, fields, serializer_for
from market.reconciliation.services import reference_data
from market.reconciliation.views.reference_data import ADMISSIONS, CORRECTIONS, POINTS, PRICES, ReferenceTable


class _ReferenceViewSet(Readable, Creatable, Editable, Deletable):
    remove = staticmethod(reference_data.remove)

    def __init_subclass__(cls, table: ReferenceTable, name: str) -> None:
        cls.source, cls.filters, cls.search = table.source, table.filters, table.search
        cls.serializer_class = serializer_for(name, table.fields, id=fields.id_field())
        cls.save = staticmethod(table.save)


class NetworkPointViewSet(_ReferenceViewSet, table=POINTS, name="NetworkPoint"):
    """The network points that are reconciled, each of one DSO. Only the TSO writes."""


class GasPriceViewSet(_ReferenceViewSet, table=PRICES, name="GasPrice"):
    """The price of each month, fixed once it has gone out in an RSINFO. Only the TSO writes."""


class CorrectionViewSet(_ReferenceViewSet, table=CORRECTIONS, name="MeasurementCorrection"):
    """The months in which a network point's total may change without 60G. Only the TSO writes."""


class AdmissionViewSet(_ReferenceViewSet, table=ADMISSIONS, name="LateAdmission"):
    """The months that a DSO may send after their deadline, without 52G. Only the TSO writes."""
