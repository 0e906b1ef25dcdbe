"""Exports the register that the viewer sees as the tables of a file."""

from django.db.models import Max, Q

from compliance.exporting.long_tables import LONG_TABLES, long_table
from compliance.exporting.past import SUBJECT_TYPES, origin_of
from compliance.queries.register import REGISTER, StoredRecords, register_to_merge_into
from compliance.register.identity import Origin
from compliance.register.tables import KIND_OF, OF_INSTRUMENTS
from compliance.register.writing import tables_of
from core.audit.models import Action, AuditEntry
from core.database import snapshot
from formats.tables.writers import Output


def exported_tables() -> list[Output]:
    with snapshot():
        register, newest = register_to_merge_into(StoredRecords()), Q(pk=0)
        register.fetch(["measured", "gas_qualities", "custom_values", "whereabouts", *OF_INSTRUMENTS])
        for kind in KIND_OF.values():
            if last := REGISTER[kind].queryset().aggregate(last=Max("pk"))["last"]:
                newest |= Q(subject_type=SUBJECT_TYPES[kind], subject_id=last)
        # The origin is the audit entry that added the newest record. Any database with that entry has the same ids.
        origin = origin_of(AuditEntry._base_manager.filter(newest, action=Action.CREATE).order_by("-pk"))
        origin = origin or Origin(0, "")
        long = {table.name: long_table(table, origin) for table in LONG_TABLES}
    return [long.get(output.name, output) for output in tables_of(register, origin)]
