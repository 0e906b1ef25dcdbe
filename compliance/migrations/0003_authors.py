from typing import Any

from django.db import migrations, models


def fill_authors(apps: Any, schema_editor: Any) -> None:
    """The audit trail knows who recorded each row. A signed control is its latest signer's."""
    dsos = apps.get_model("parties", "Party")._base_manager.filter(role="dso").values("pk")
    added = apps.get_model("parties", "AuditEntry")._base_manager.filter(action="create", user_party_id__in=dsos)
    for name in ("control", "cost"):
        ids = added.filter(subject_type=f"compliance.{name}").values("subject_id")
        apps.get_model("compliance", name)._base_manager.filter(pk__in=ids).update(author="dso")
    in_force = apps.get_model("compliance", "Report")._base_manager.filter(number=models.F("control__issued"))
    for side in ("tso", "dso"):
        ids = in_force.filter(signer__party__role=side).values("control")
        apps.get_model("compliance", "Control")._base_manager.filter(pk__in=ids).update(author=side)


class Migration(migrations.Migration):
    dependencies = [
        ("compliance", "0002_run_decisions"),
        ("parties", "0002_watched_folder"),
    ]

    operations = [
        migrations.AddField(
            model_name="control",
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
            model_name="cost",
            name="author",
            field=models.CharField(
                choices=[("tso", "TSO"), ("dso", "DSO")],
                default="tso",
                editable=False,
                max_length=3,
                verbose_name="Recorded by",
            ),
        ),
        migrations.RunPython(fill_authors, migrations.RunPython.noop),
    ]
