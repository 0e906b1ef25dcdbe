"""Runs a check in the transaction of a request's first write, whichever service makes that write."""

from collections.abc import Callable
from contextvars import Context, copy_context
from typing import Any

from django.db import connection, transaction


def is_write(sql: str) -> bool:
    return sql.startswith(("INSERT", "UPDATE", "DELETE"))


class FirstWrite:
    """A `connection.execute_wrapper` that waits for the first write, when the service holds its locks.

    A transaction around the whole request would lock SQLite while a file is read, and an incident would have to wait.
    """

    def __init__(self) -> None:
        self._work: tuple[Context, Callable[[], object]] | None = None
        self._is_committed = self._is_working = False

    def precede_with(self, work: Callable[[], object]) -> None:
        """Run `work` before the first write, as the present viewer. After a rollback it runs again at the next."""
        self._work = copy_context(), work

    @property
    def stands(self) -> bool:
        """Say whether something was written and not rolled back."""
        # A rollback, also to a savepoint, takes the callback off this list.
        return self._is_committed or any(each[1] == self._note_commit for each in connection.run_on_commit)

    def __call__(self, execute: Callable[..., Any], sql: str, *arguments: Any) -> Any:
        if self._work and not self._is_working and is_write(sql) and not self.stands:
            self._run(*self._work)
        return execute(sql, *arguments)

    def _run(self, context: Context, work: Callable[[], object]) -> None:
        self._is_working = True
        try:
            with transaction.atomic(savepoint=False):
                context.run(work)
                transaction.on_commit(self._note_commit)
        finally:
            self._is_working = False

    def _note_commit(self) -> None:
        self._is_committed = True
