from rest_framework import serializers
from rest_framework.request import Request

from common.dates import today
from common.messages import say
from compliance.api.answers import author_field
from compliance.api.assessment import AtStationSerializer
from compliance.columns.stock import BENCH, BENCHES, WHEREABOUTS
from compliance.labels import OBLIGATION_KINDS
from compliance.queries import DUE_ROWS
from compliance.stock import needs, queries, services
from core.api import Creatable, Deletable, Editable, Listable, Readable, fields, serializer_for
from core.parties.queries import BY_DSO
from core.ui.rows import Row
from core.ui.selection import Filter
from stations.api import BY_STATION


class BenchViewSet(Readable, Creatable, Editable, Deletable):
    """The periods in which test benches were accredited. Every party reads them, and the TSO writes."""

    source = queries.BENCH_ROWS
    serializer_class = serializer_for("Bench", BENCHES.columns, id=fields.id_field())
    filters = (Filter.on(BENCH),)
    save = staticmethod(services.save_bench)
    remove = staticmethod(services.delete_bench)


class WhereaboutsViewSet(Readable, Creatable, Editable, Deletable):
    """Where a meter that is out has been, from a day on. `stock/` has the entry in force."""

    source = queries.WHEREABOUTS_ROWS
    serializer_class = serializer_for("Whereabouts", WHEREABOUTS.columns, id=fields.id_field(), author=author_field())
    filters = tuple(Filter.on(WHEREABOUTS[name]) for name in ("serial", "state", "order_number"))
    save = staticmethod(services.save_whereabouts)
    remove = staticmethod(services.delete_whereabouts)


class StockSerializer(serializers.Serializer):
    id = serializers.IntegerField(help_text="As in `spares/`.")
    serial = serializers.CharField()
    dso = serializers.CharField(allow_null=True)
    state = serializers.ChoiceField(list(queries.STATES))
    in_doubt = serializers.BooleanField()
    condition = serializers.CharField()
    bench = serializers.CharField(allow_null=True)
    location = serializers.CharField(allow_null=True)
    order_number = serializers.CharField(allow_null=True)
    expected_on = serializers.DateField(allow_null=True)


class StockViewSet(Listable):
    """Where each meter of `spares/` is today, and in what condition."""

    source = queries.STOCK_ROWS
    serializer_class = StockSerializer
    filters = (Filter.on(WHEREABOUTS["serial"]), Filter("state", say("Whereabouts"), choices=queries.STATES), BY_DSO)
    unsortable = ("condition",)


class SpareNeedSerializer(AtStationSerializer):
    line = serializers.CharField()
    serial = serializers.CharField()
    kind = serializers.ChoiceField(list(OBLIGATION_KINDS))
    due = serializers.DateField()
    outcome = serializers.ChoiceField(list(needs.OUTCOMES))
    spare = serializers.CharField(allow_null=True, help_text="Its serial number.")
    remark = serializers.CharField(allow_null=True)


class SpareNeedViewSet(Listable):
    """The meters that are due by the end of next year, each with a spare that fits. Nothing is reserved."""

    source = DUE_ROWS
    serializer_class = SpareNeedSerializer
    filters = (BY_STATION, *needs.FILTERS)
    search = needs.SEARCH

    def calculated_rows(self, request: Request) -> list[Row]:
        return needs.needs(today())


ROUTES = {
    "benches": BenchViewSet,
    "whereabouts": WhereaboutsViewSet,
    "stock": StockViewSet,
    "spare-needs": SpareNeedViewSet,
}
