from typing import Any

from django.db import migrations


def mark_early(apps: Any, _editor: Any) -> None:
    """A stage that was sent before it began came from `remind --as-of`, and is still owed."""
    reminded = apps.get_model("notifications", "Reminded")._base_manager
    for pk, due, stage, sent_on in list(reminded.values_list("pk", "due", "stage", "sent_on")):
        begins = stage if stage <= 0 else 7 * stage - 6  # in days from the due date
        if (sent_on - due).days < begins:
            reminded.filter(pk=pk).update(early=True)


class Migration(migrations.Migration):
    dependencies = [("notifications", "0002_filed_and_early")]
    operations = [migrations.RunPython(mark_early, migrations.RunPython.noop)]
