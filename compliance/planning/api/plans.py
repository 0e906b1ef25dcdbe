from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from common.faults import Refused
from common.messages import say
from common.status import OBLIGATION_STATUSES
from compliance.planning import columns
from compliance.planning.agreeing.api import AGREEMENT_FIELDS, AgreeingActions
from compliance.planning.filters import PLAN_FILTERS, PLAN_SEARCH
from compliance.planning.queries import PLAN_ROWS
from compliance.planning.services import by_hand
from compliance.planning.services.plans import delete_plan
from core.api import Creatable, Deletable, Editable, Readable, fields, serializer_for
from core.ui.i18n import get_translator
from core.writing import commit
from stations.api import BY_STATION
from stations.columns import STATION


class PlanViewSet(AgreeingActions, Readable, Creatable, Editable, Deletable):
    """A date and a person for an obligation. A plan is gone from here once its work is done or no longer due."""

    source = PLAN_ROWS
    serializer_class = serializer_for(
        "Plan",
        (
            STATION,
            columns.KIND,
            columns.SERIAL,
            columns.DATE,
            columns.ASSIGNEE,
            columns.NOTE,
            columns.PINNED,
            columns.AHEAD,
            columns.PROPOSE,
        ),
        write_only=["assignee", "propose"],
        id=fields.id_field(),
        dso=fields.text(),
        person=fields.text("The assignee's name and party."),
        due=serializers.DateField(read_only=True),
        status=serializers.ChoiceField(list(OBLIGATION_STATUSES), read_only=True, help_text="The obligation's."),
        after_due=fields.flag("Whether `date` is later than `due`."),
        warnings=fields.texts("After a write: a closed day, an absence, an overfull day and the like."),
        **AGREEMENT_FIELDS,
    )
    filters = (BY_STATION, *PLAN_FILTERS)
    search = PLAN_SEARCH
    unsortable = ("person", "note", "reason", "counterpart")
    save = staticmethod(by_hand.save_by_hand)
    remove = staticmethod(delete_plan)
    most_at_once = 1_000

    @extend_schema(
        description="Make one plan, or a list of up to 1,000. A list is stored whole or not at all, and is answered "
        "with its plans in the same order. Its errors are named by index and field, such as `3.date`."
    )
    def create(self, request: Request) -> Response:
        if not isinstance(request.data, list):
            return super().create(request)
        saved = commit(by_hand.save_list, self._listed(request.data)).row
        rows = {row["id"]: row for row in self.source.rows_in("pk", [plan.pk for plan, _warnings in saved])}
        words = get_translator(local=False)
        answer = [self.as_json(rows[plan.pk] | {"warnings": warnings}, words) for plan, warnings in saved]
        return Response(answer, status.HTTP_201_CREATED)

    def _listed(self, items: Any) -> dict[str, dict[str, Any]]:
        """Return each item's values by its index."""
        if not 0 < len(items) <= self.most_at_once:
            raise Refused.because(say("A list holds from 1 to {limit} plans.", limit=self.most_at_once))
        listed, errors = {}, dict[str, Any]()
        for index, item in enumerate(items):
            if (payload := self.get_serializer(data=item)).is_valid():
                listed[str(index)] = dict(payload.validated_data)
            else:
                for name, texts in dict(payload.errors).items():
                    errors[f"{index}.{name}".removesuffix(".non_field_errors")] = texts
        if errors:
            raise serializers.ValidationError(errors)
        return listed


ROUTES = {"plans": PlanViewSet}
