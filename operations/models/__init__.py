from operations.models.base import Exchanged
from operations.models.forecasts import OfftakeForecast
from operations.models.inspections import Inspection, InspectionDate
from operations.models.notices import Answer, Notice, State
from operations.models.readings import IndexReading
from operations.models.schemes import Scheme, SchemeProblem, SetPoints
from operations.models.visits import Keys, Visit

__all__ = [
    "Answer",
    "Exchanged",
    "IndexReading",
    "Inspection",
    "InspectionDate",
    "Keys",
    "Notice",
    "OfftakeForecast",
    "Scheme",
    "SchemeProblem",
    "SetPoints",
    "State",
    "Visit",
]
