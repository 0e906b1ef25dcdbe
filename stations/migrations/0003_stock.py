import json
from collections import defaultdict
from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def fill_stock(apps: Any, schema_editor: Any) -> None:
    """The audit trail knows whose stock a meter was in, and whether it was added in one write with a placement."""
    meters = apps.get_model("stations", "Meter")._base_manager
    meter_of = dict(apps.get_model("stations", "Placement")._base_manager.values_list("pk", "meter"))
    codes = dict(apps.get_model("parties", "Party")._base_manager.values_list("code", "pk"))
    entries = apps.get_model("parties", "AuditEntry")._base_manager.order_by("pk")

    placings = entries.filter(subject_type="stations.placement", changes__contains='"meter":[')
    placed = {(meter_of.get(pk), at) for pk, at in placings.values_list("subject_id", "at").iterator()}
    stock: dict[int, int | None] = {}
    about_meters = entries.filter(subject_type="stations.meter")
    for pk, at, action, changes, party in about_meters.values_list(
        "subject_id", "at", "action", "changes", "party_id"
    ).iterator():
        if action == "create" and (pk, at) not in placed:
            stock[pk] = party
        elif action == "change" and (keeper := json.loads(changes).get("keeper")):
            stock[pk] = keeper[1] and codes.get(keeper[1], party)

    by_stock = defaultdict(list)
    for pk, party in stock.items():
        by_stock[party].append(pk)
    for party, ids in by_stock.items():
        for start in range(0, len(ids), 500):
            meters.filter(pk__in=ids[start : start + 500]).update(was_spare=True, stock=party)
    meters.filter(placements=None).update(was_spare=True, stock=models.F("keeper"))


class Migration(migrations.Migration):
    dependencies = [
        ("parties", "0002_watched_folder"),
        ("stations", "0002_authors"),
    ]

    operations = [
        migrations.AddField(
            model_name="meter",
            name="stock",
            field=models.ForeignKey(
                db_index=False,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="parties.party",
            ),
        ),
        migrations.AddField(
            model_name="meter",
            name="was_spare",
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.RunPython(fill_stock, migrations.RunPython.noop),
    ]
