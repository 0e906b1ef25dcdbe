from datetime import date
from typing import Any

from django.db import migrations, models


def since_always(apps: Any, schema_editor: Any) -> None:
    stations, memberships = (
        apps.get_model("stations", "Station")._base_manager,
        apps.get_model("stations", "Membership"),
    )
    stations.update(current_gos=models.F("gos"))
    memberships._base_manager.bulk_create(
        memberships(station_id=station, gos_id=gos, first=date.min, last=date.max)
        for station, gos in stations.exclude(gos=None).values_list("pk", "gos")
    )


class Migration(migrations.Migration):
    dependencies = [("stations", "0004_dated_gos")]

    operations = [migrations.RunPython(since_always, migrations.RunPython.noop)]
