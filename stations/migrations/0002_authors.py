from typing import Any

from django.db import migrations, models


def fill_authors(apps: Any, schema_editor: Any) -> None:
    """The audit trail knows who recorded each placement, and who last set its removal."""
    dsos = set(apps.get_model("parties", "Party")._base_manager.filter(role="dso").values_list("pk", flat=True))
    entries = apps.get_model("parties", "AuditEntry")._base_manager.filter(subject_type="stations.placement")
    by_dso: dict[str, set[int]] = {"author": set(), "removal_author": set()}
    for pk, action, changes, party in (
        entries.order_by("pk").values_list("subject_id", "action", "changes", "user_party_id").iterator()
    ):
        for field, applies in (("author", action == "create"), ("removal_author", '"removed_on":' in changes)):
            if applies:
                (by_dso[field].add if party in dsos else by_dso[field].discard)(pk)
    placements = apps.get_model("stations", "Placement")._base_manager
    for field, ids in by_dso.items():
        for pk in ids:
            placements.filter(pk=pk).update(**{field: "dso"})


class Migration(migrations.Migration):
    dependencies = [
        ("stations", "0001_initial"),
        ("parties", "0002_watched_folder"),
    ]

    operations = [
        migrations.AddField(
            model_name="placement",
            name="author",
            field=models.CharField(
                choices=[("tso", "TSO"), ("dso", "DSO")],
                default="tso",
                editable=False,
                max_length=3,
                verbose_name="Recorded by",
            ),
        ),
        migrations.AddField(
            model_name="placement",
            name="removal_author",
            field=models.CharField(
                choices=[("tso", "TSO"), ("dso", "DSO")],
                default="tso",
                editable=False,
                max_length=3,
                verbose_name="Removal recorded by",
            ),
        ),
        migrations.RunPython(fill_authors, migrations.RunPython.noop),
    ]
