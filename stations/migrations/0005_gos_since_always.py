from collections import defaultdict
from datetime import date, timedelta
from itertools import groupby
from typing import Any

from django.db import migrations, models


def since_always(apps: Any, schema_editor: Any) -> None:
    stations, memberships = (
        apps.get_model("stations", "Station")._base_manager,
        apps.get_model("stations", "Membership"),
    )
    stations.update(current_gos=models.F("gos"))
    moves = defaultdict(list)
    changes = apps.get_model("stations", "Change")._base_manager.exclude(dso=None).order_by("since")
    for station, since, dso in changes.values_list("station", "since", "dso"):
        moves[station].append((since, dso))
    rows = []
    for station, gos, at_first in stations.exclude(gos=None).values_list("pk", "gos", "dso"):
        starts = [next(same) for _dso, same in groupby([(date.min, at_first), *moves[station]], lambda x: x[1])]
        ends = [*(since - timedelta(1) for since, _dso in starts[1:]), date.max]
        rows += [
            memberships(station_id=station, gos_id=gos, dso_id=dso, first=first, last=last)
            for (first, dso), last in zip(starts, ends, strict=True)
        ]
    memberships._base_manager.bulk_create(rows)


class Migration(migrations.Migration):
    dependencies = [("stations", "0004_dated_gos")]

    operations = [migrations.RunPython(since_always, migrations.RunPython.noop)]
