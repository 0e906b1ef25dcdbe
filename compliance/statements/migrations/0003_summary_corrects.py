from collections import defaultdict
from typing import Any

from django.db import migrations, models

ENTRY = ("station", "date", "kind", "reference", "amount", "paid_by", "borne_by")


def note_corrected_years(apps: Any, schema_editor: Any) -> None:
    """Fill in which earlier years each statement corrects. Only a DSO with a locked statement can have any."""
    locked_years = defaultdict(set)
    for dso, year in apps.get_model("statements", "LockedStatement").objects.values_list("dso", "year"):
        locked_years[dso].add(year)
    for dso, locked in locked_years.items():
        dated_in, booked = defaultdict(set), set[tuple[Any, ...]]()
        lines = apps.get_model("statements", "BookedLine").objects.filter(statement__dso=dso)
        in_order = lines.order_by("statement__year", "id").values_list("statement__year", "reversal", "cost_id", *ENTRY)
        for year, reversal, *entry in in_order:
            dated_in[year].add(entry[2].year)
            (booked.discard if reversal else booked.add)(tuple(entry))
        costs = set(apps.get_model("compliance", "Cost").objects.filter(dso=dso).values_list("id", *ENTRY))
        for _cost, _station, day, *_rest in costs ^ booked:
            year = day.year
            while year in locked:
                year += 1
            dated_in[year].add(day.year)
        summaries = apps.get_model("statements", "Summary").objects.filter(dso=dso)
        for year, years in dated_in.items():
            summaries.filter(year=year).update(corrects=sorted(years - {year}))


class Migration(migrations.Migration):
    dependencies = [("compliance", "0013_past"), ("statements", "0002_booked_index")]

    operations = [
        migrations.AddField(model_name="summary", name="corrects", field=models.JSONField(default=list)),
        migrations.RunPython(note_corrected_years, migrations.RunPython.noop),
    ]
