from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.messages import Translator, say
from compliance import gas, measuring
from compliance.api.answers import author_field
from compliance.api.records import VOIDED, RecordViewSet, state_fields
from compliance.columns import REASON
from compliance.columns import instruments as columns
from compliance.columns.gas import AMOUNTS
from compliance.corrections.services.removing import remove
from compliance.instruments import queries, verdict
from compliance.instruments.budgets import BUDGET_ROWS, PART_LABELS
from compliance.instruments.filters import (
    BY_INSTRUMENT,
    INSTRUMENT_FILTERS,
    INSTRUMENT_SEARCH,
    TEST_FILTERS,
    TEST_SEARCH,
)
from compliance.instruments.services import instruments, placements, tests
from compliance.long_lists import leading_first
from core.api import Creatable, Deletable, Editable, Readable, fields, serializer_for
from core.api.viewsets import Listable
from core.removal.api import Removable
from core.ui.rows import Row
from core.ui.selection import Filter, yes_or_no
from stations.api import BY_STATION
from stations.columns import EXTERNAL_ID, LINE


class _Long(Listable):
    def paginate_queryset(self, queryset: Any) -> Any:
        return super().paginate_queryset(leading_first(queryset))


class InstrumentViewSet(_Long, Readable, Creatable, Editable, Removable):
    """Converters, transmitters, chromatographs and reference standards, each with where it stands and its status."""

    source = queries.STATE_ROWS
    serializer_class = serializer_for(
        "Instrument",
        columns.DETAILS,
        id=fields.id_field(),
        station=fields.text(null=True),
        line=fields.text(null=True),
        status=fields.one_of(queries.INSTRUMENT_STATUSES),
        due=serializers.DateField(read_only=True, allow_null=True),
        reason=fields.text(),
    )
    filters = (BY_INSTRUMENT, Filter.on(EXTERNAL_ID, lookup="iexact"), *INSTRUMENT_FILTERS)
    search = INSTRUMENT_SEARCH
    unsortable = ("reason",)
    save = staticmethod(instruments.save_instrument)
    removal = staticmethod(remove)


class InstrumentPlacementViewSet(Readable, Creatable, Editable, Deletable):
    """Where each instrument stands and has stood. Deleting the placement of a swap puts the earlier one back."""

    source = queries.PLACEMENT_ROWS
    serializer_class = serializer_for(
        "InstrumentPlacement",
        columns.INSTRUMENT_PLACEMENTS.columns,
        id=fields.id_field(),
        kind=fields.one_of(columns.INSTRUMENT_KIND.labels),
        author=author_field(),
    )
    incoming = serializer_for(
        "InstrumentSwap", (placements.SWAP_DAY, columns.INSTRUMENT, columns.SEAL, *placements.IF_NEW)
    )
    filters = (
        BY_STATION,
        BY_INSTRUMENT,
        Filter.on(columns.KIND),
        Filter("standing", say("Standing"), "removed_on", "isnull", parse=yes_or_no),
    )
    save = staticmethod(placements.save_placement)
    remove = staticmethod(placements.delete_placement)

    @extend_schema(request=incoming, responses={201: serializer_class})
    @action(detail=True, methods=["post"])
    def swap(self, request: Request, **_lookup: Any) -> Response:
        """Take this instrument out and put another in, which is added if it is new. Answers with the new placement."""
        self.get_object()
        return self.step(placements.swap, self.values(request, serializer=self.incoming))


class InstrumentTestViewSet(_Long, RecordViewSet):
    """Tests of instruments. The points decide the verdict. Changing a signed one takes a `reason`."""

    source = queries.PLACED_TEST_ROWS
    serializer_class = serializer_for(
        "InstrumentTest",
        (*columns.INSTRUMENT_TESTS.columns, REASON),
        write_only=["reason"],
        kind=fields.one_of(columns.INSTRUMENT_KIND.labels),
        station=fields.text("Where the instrument stood on that day.", null=True),
        error_as_found=fields.decimal(None, "The largest, in the unit of the tolerance.", null=True),
        error_as_left=fields.decimal(None, null=True),
        gas_assumed=fields.flag("Whether its gas is a typical one, because the station had none on record."),
        not_counted=fields.text("Why it moves no due date.", null=True),
        author=author_field(),
        **state_fields(),
    )
    filters = (BY_INSTRUMENT, *TEST_FILTERS, *map(Filter.on, columns.STANDARDS_USED), VOIDED)
    search = TEST_SEARCH
    unsortable = ("gas_composition", *(each.name for each in (*columns.POINT_COLUMNS, *columns.FACTOR_COLUMNS)))
    save = staticmethod(tests.record_test)

    def as_json(self, row: Row, words: Translator) -> Row:
        found, left = (verdict.worst_error(verdict.judged_points(row, x.name)) for x in verdict.stages_of(row["kind"]))
        calculated = {
            "error_as_found": found,
            "error_as_left": left,
            "gas_composition": AMOUNTS.numbers(row["gas_composition"]) or None,
            "gas_assumed": gas.is_assumed(measuring.gas_of(row)),
            **{each.name: columns.READINGS.rows(row[each.name]) for each in columns.POINT_COLUMNS},
            **{each.name: columns.FACTORS.rows(row[each.name]) for each in columns.FACTOR_COLUMNS},
        }
        return super().as_json(row | calculated, words)


class InstrumentSettingViewSet(Readable, Creatable, Editable, Deletable):
    """The tolerance and interval of a kind, in place of the assumed ones. Only the TSO writes."""

    source = queries.SETTING_ROWS
    serializer_class = serializer_for("InstrumentSetting", columns.INSTRUMENT_SETTINGS.columns, id=fields.id_field())
    save = staticmethod(instruments.save_setting)
    remove = staticmethod(instruments.delete_setting)


class UncertainPartSerializer(serializers.Serializer):
    part = serializers.ChoiceField(list(PART_LABELS))
    serial = serializers.CharField(allow_null=True)
    standard_uncertainty = serializers.DecimalField(None, 3, help_text="In percent of the energy.")
    share = serializers.DecimalField(None, 1, help_text="In percent of the squared uncertainty.")
    assumed = serializers.BooleanField()
    unsound = serializers.BooleanField(help_text="Whether it has failed, is in doubt or is overdue for its test.")
    basis = serializers.CharField()


class LineUncertaintySerializer(serializers.Serializer):
    station = serializers.CharField()
    line = serializers.CharField()
    uncertainty = serializers.DecimalField(None, 2, help_text="Expanded, with k = 2, in percent of the energy.")
    assumed = serializers.BooleanField(help_text="Whether any part's figure is.")
    reliable = serializers.BooleanField(help_text="False if any part is unsound.")
    pressure = serializers.DecimalField(None, 2, help_text="In bar absolute, for the transmitters' sensitivities.")
    temperature = serializers.DecimalField(None, 1)
    conditions_assumed = serializers.BooleanField()
    parts = UncertainPartSerializer(many=True)


class UncertaintyViewSet(Listable):
    """The uncertainty of each line's energy, from the latest tests of its parts."""

    source = BUDGET_ROWS
    serializer_class = LineUncertaintySerializer
    filters = (BY_STATION, Filter.on(LINE))


ROUTES = {
    "instruments": InstrumentViewSet,
    "instrument-placements": InstrumentPlacementViewSet,
    "instrument-tests": InstrumentTestViewSet,
    "instrument-settings": InstrumentSettingViewSet,
    "uncertainties": UncertaintyViewSet,
}
