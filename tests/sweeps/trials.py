"""A request whose changes are noted and then undone, so that each one meets the same register."""

import re
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass

from django.db import connection, transaction

from core.scope import unscoped
from tests.sweeps.leaks import project_models

_WRITE = re.compile(r'(?:INSERT INTO|INSERT OR \w+ INTO|UPDATE|DELETE FROM) "(\w+)"')


@dataclass(frozen=True)
class Change:
    """`old` or `new` is None for a row that was added or deleted."""

    model: type
    old: dict | None
    new: dict | None

    @property
    def label(self):
        return self.model._meta.label

    @property
    def row(self):
        return self.new or self.old


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


class Trials:
    """Make it once the clients are there: it remembers the register as it is."""

    def __init__(self):
        self._models = {model._meta.db_table: model for model in project_models()}
        self.before = {model: _rows(model) for model in self._models.values()}

    def run(self, call, client):
        """The answer and the changes. Only the tables that were written to are read again."""
        tables, cookies = set(), copy(client.cookies)

        def note(execute, sql, *rest):
            tables.update(_WRITE.findall(sql))
            return execute(sql, *rest)

        with undone():
            with connection.execute_wrapper(note):
                response = call.send(client)
            changes = [change for table in tables & self._models.keys() for change in self._changes(table)]
        client.cookies = cookies
        return response, changes

    def _changes(self, table):
        model = self._models[table]
        old, new = self.before[model], _rows(model)
        return [Change(model, old.get(pk), new.get(pk)) for pk in old | new if old.get(pk) != new.get(pk)]


def _rows(model):
    with unscoped():
        rows = model.objects.values()
    if model._meta.label in ("parties.AuditEntry", "parties.PersonalValue"):
        rows = rows.values("id", "party_id")  # long, and only ever added to or erased
    return {row[model._meta.pk.attname]: row | {"used_at": None} for row in rows}
