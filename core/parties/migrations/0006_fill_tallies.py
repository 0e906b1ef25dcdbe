from typing import Any

from django.db import migrations
from django.db.models import Count, Q

ALWAYS = ("subject_type", "party_id", "action", "channel")
OF_SUBJECT = ("subject_id", "topic", "label")
READ_BY_SUBJECT = Q(
    subject_type__in=(
        *("accounts.token", "accounts.user", "exchange.inboxfile", "planning.calendarlink", "report.subscription"),
        *("people.accessrequest", "people.block", "people.privacyrequest", "people.review"),
    )
)


def fill(apps: Any, schema_editor: Any) -> None:
    sealed = apps.get_model("parties", "AuditEntry")._base_manager.exclude(sequence=None)
    tally = apps.get_model("parties", "Tally")
    for entries, names in (
        (sealed.filter(READ_BY_SUBJECT), ALWAYS + OF_SUBJECT),
        (sealed.exclude(READ_BY_SUBJECT), ALWAYS),
    ):
        counted = entries.values(*names).annotate(entries=Count("pk"))
        tally._base_manager.bulk_create((tally(**{"subject_id": 0} | row) for row in counted), batch_size=1_000)


class Migration(migrations.Migration):
    dependencies = [("parties", "0005_summaries_and_indexes")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
