from rest_framework import serializers

from common.status import OBLIGATION_STATUSES
from compliance.planning import columns
from compliance.planning.filters import PLAN_FILTERS, PLAN_SEARCH
from compliance.planning.queries import PLAN_ROWS
from compliance.planning.services import plans as services
from core.api import Creatable, Deletable, Editable, Readable, fields, serializer_for
from stations.api import BY_STATION
from stations.columns import STATION


class PlanViewSet(Readable, Creatable, Editable, Deletable):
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
        ),
        write_only=["assignee", "ahead"],
        id=fields.id_field(),
        dso=fields.text(),
        person=fields.text("The assignee's name and party."),
        due=serializers.DateField(read_only=True),
        status=serializers.ChoiceField(list(OBLIGATION_STATUSES), read_only=True, help_text="The obligation's."),
        after_due=fields.flag("Whether `date` is later than `due`."),
    )
    filters = (BY_STATION, *PLAN_FILTERS)
    search = PLAN_SEARCH
    unsortable = ("person", "note")
    save = staticmethod(services.save_plan)
    remove = staticmethod(services.delete_plan)


ROUTES = {"plans": PlanViewSet}
