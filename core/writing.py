"""The one way to write: `commit(service, ...)`.

A service is a function that takes a `Batch`, checks rights and values, and stages rows on it. Staging writes nothing
and takes no lock, so a file can be checked and previewed without holding up other writers. What a service has read can
change before the commit, so it hands such checks to `Batch.check` or `Batch.rely_on`, or calls `Batch.lock` first.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar, cast

from django.contrib.auth import get_user_model
from django.db import transaction

from common.faults import Fault, Forbidden, Place, Stale
from common.messages import Message, say
from core.audit import recording
from core.audit.models import Action
from core.database import advisory_lock, chunks, stale_if_orphaned
from core.deferred import deferring
from core.edits import Edit
from core.hooks import HOOKS
from core.models import REGISTER_LOCK, Tracked
from core.scope import Viewer, acting_as, current_viewer, unscoped
from core.storing import store_edits
from core.ui.questions import QUESTION, require_confirmed

T = TypeVar("T", bound=Tracked)
R = TypeVar("R")
P = ParamSpec("P")


class Batch:
    """Changes that are staged, and then written together.

    `file` names the file that they come from, if any. With `undoes`, they take that file's changes back.
    """

    def __init__(
        self, viewer: Viewer, file: str = "", exit_stack: ExitStack | None = None, *, undoes: bool = False
    ) -> None:
        self.viewer, self.file, self.undoes, self._exit_stack = viewer, file, undoes, exit_stack
        self.clear()

    def clear(self) -> None:
        """Forget all that is staged, and the rows that were looked up for it."""
        # With many rows, a service does better to read a whole table once than to ask about each row.
        self.is_large = False
        # Unlikely values that the writer must confirm.
        self.questions: list[Fault] = []
        # What the writer is told afterwards, such as that nobody could be mailed.
        self.warnings: list[Message] = []
        # Proposals for what was asked but needs the other party's approval.
        self.pending: list[Any] = []
        self._edits: dict[int, Edit] = {}
        self._before_write: list[Callable[[], object]] = []
        self._after_write: list[Callable[[], object]] = []
        self._follow_ups: list[Callable[[Batch], object]] = []
        self._checks: list[Callable[[], object]] = []
        self._grouped_checks: defaultdict[Callable[[set[Any]], object], set[Any]] = defaultdict(set)
        self._locks: set[str] = set()
        self._relied_on: defaultdict[type[Tracked], dict[int, int]] = defaultdict(dict)
        self._known: defaultdict[type[Tracked], dict[Hashable, Any]] = defaultdict(dict)
        self._complete: set[type[Tracked]] = set()
        self._cache: dict[str, Any] = {}

    @property
    def edits(self) -> list[Edit]:
        return list(self._edits.values())

    def require_writer(self) -> None:
        if not self.viewer.can_write:
            raise Forbidden.because(say("Your role may read, but not change anything."))

    def require_tso(self, refusal: Message) -> None:
        self.require_writer()
        if not self.viewer.is_tso:
            raise Forbidden.because(refusal)

    def lock(self, name: str) -> None:
        """Take a lock now and hold it until `commit(service)` ends, for a service that must read under it."""
        if self._exit_stack is None:
            raise RuntimeError("A service that takes a lock must be run with commit(service, ...).")
        self._exit_stack.enter_context(transaction.atomic())
        advisory_lock(name)

    def lock_at_commit(self, *names: str) -> None:
        """Have the commit take these locks too, beside those of the staged rows."""
        self._locks.update(names)

    def check(self, check: Callable[[], object], lock: str = "") -> None:
        """Run `check` now, and again under the locks just before writing. It queries afresh, and raises `Refused`.

        The locks are those of the staged rows. Name a `lock` if the rows that it reads are written under another.
        """
        check()
        self._checks.append(check)
        self._locks.add(lock)

    def check_all(self, check: Callable[[set[Any]], object], item: Hashable, lock: str = "") -> None:
        """Under the locks, call `check` once with all the items given for it. This saves a file a query per row."""
        self._grouped_checks[check].add(item)
        self._locks.add(lock)

    def must_remain(self, row: Tracked, lock: str = "") -> None:
        """Refuse the commit as stale if this row has been deleted or has left the viewer's scope. It may change."""
        if not self.is_new(row):
            self.check_all(_require_rows, (type(row), row.pk), lock)

    def rely_on(self, row: Tracked) -> None:
        """Refuse the commit as stale if this row has changed or gone since it was read."""
        if not self.is_new(row):
            self._relied_on[type(row)].setdefault(row.pk, row.version)
            self._locks.add(row.write_lock)

    def question(self, message: Message, column: str = "") -> None:
        """Ask about a value that is possible but unlikely. A form or API call must confirm it; a preview shows it."""
        self.questions.append(Fault(message, Place(column=column), "warning", QUESTION))

    def user(self) -> Any:
        """Return the user who is writing, or None for system work."""
        return get_user_model()._base_manager.filter(pk=self.viewer.user_id or 0).first()

    def is_new(self, instance: Tracked) -> bool:
        return instance._state.adding

    def cached(self, key: str, fetch: Callable[[], R]) -> R:
        """Call `fetch` once for this batch, for what each row of a file would otherwise look up again."""
        if key not in self._cache:
            self._cache[key] = fetch()
        return cast(R, self._cache[key])

    def preload(self, model: type[T], instances: Iterable[T]) -> None:
        """Tell `find` all rows of a model that it may be asked for, so that it need not ask the database."""
        self._known[model] = {instance.key: instance for instance in instances}
        self._complete.add(model)

    def find(self, model: type[T], key: Hashable, query: Callable[[], T | None]) -> T | None:
        """Find a row by its `key`: a staged one, or else what `query` finds."""
        known = self._known[model]
        if key not in known and model not in self._complete and (found := query()):
            return cast(T, known.setdefault(found.key, found))
        return known.get(key)

    def differing(self, instance: Tracked | None, fields: dict[str, Any]) -> set[str]:
        """Return the fields that saving these values would change."""
        if instance is None:
            return {name for name, value in fields.items() if value is not None and value != ""}
        return {name for name, value in fields.items() if getattr(instance, name) != value}

    def save(self, model: type[T], instance: T | None, fields: dict[str, Any]) -> T:
        """Stage a new row, or the values that differ on an existing one."""
        if instance is None:
            instance = model(**fields)
            self._edits[id(instance)] = Edit(instance, Action.CREATE, {}, fields, self.file, self.undoes)
        elif differing := self.differing(instance, fields):
            edit = self._edits.setdefault(id(instance), Edit(instance, Action.CHANGE, {}, {}, self.file, self.undoes))
            self._known[model].pop(instance.key, None)
            for name in (name for name in fields if name in differing):
                if edit.action == Action.CHANGE:
                    edit.old.setdefault(name, getattr(instance, name))
                edit.new[name] = fields[name]
                setattr(instance, name, fields[name])
        if (key := instance.key) is not None:
            self._known[model][key] = instance
        return instance

    def delete(self, instance: Tracked) -> None:
        names = [each.name for each in instance._meta.concrete_fields if each.editable and not each.primary_key]
        old = {name: getattr(instance, name) for name in names}
        self._edits[id(instance)] = Edit(instance, Action.DELETE, old, {}, self.file, self.undoes)

    def remove(self, instance: Tracked, **why: str) -> None:
        """Delete a row once those that refer to it are changed or removed. `why` goes into its audit entry."""
        self.delete(instance)
        self._edits[id(instance)].last = True
        self._edits[id(instance)].old |= why
        _ = instance.audit_label, instance.audit_topic  # fetches the rows that these name, while they are there

    def before_write(self, callback: Callable[[], object]) -> None:
        """Call `callback`, unscoped, under the locks and just before the rows are written."""
        self._before_write.append(callback)

    def after_write(self, callback: Callable[[], object]) -> None:
        """Call `callback`, unscoped, after the rows are written and in their transaction. Queue messages here."""
        self._after_write.append(callback)

    def follow_up(self, service: Callable[Concatenate["Batch", P], object], *args: P.args, **kwargs: P.kwargs) -> None:
        """Commit another service after this one, in the same transaction, because it must read the rows as stored."""
        self._follow_ups.append(lambda batch: service(batch, *args, **kwargs))

    def commit(self) -> None:
        """Write the rows, tell the listeners and write the audit entries: all of that, or none."""
        by_model: defaultdict[type[Tracked], list[Edit]] = defaultdict(list)
        for edit in self._edits.values():
            by_model[type(edit.instance)].append(edit)
        if not by_model and not self._follow_ups:
            return
        with stale_if_orphaned(), transaction.atomic(), deferring():
            with unscoped():
                locks = {*self._locks, *(model.write_lock for model in by_model)} - {""}
                # The register's lock comes first, because its listeners take others.
                for lock in sorted(locks, key=lambda lock: (lock != REGISTER_LOCK, lock)):
                    advisory_lock(lock)
                self._check_again()
                if by_model:
                    self._write_and_audit(by_model)
            with acting_as(self.viewer):
                for service in self._follow_ups:
                    commit(service)
        self._edits, self._checks, self.questions = {}, [], []
        self._before_write, self._after_write, self._follow_ups = [], [], []
        self._grouped_checks.clear()
        self._relied_on.clear()

    def _write_and_audit(self, by_model: dict[type[Tracked], list[Edit]]) -> None:
        before = recording.owners_of(edit for edit in self._edits.values() if edit.action != Action.CREATE)
        for callback in self._before_write:
            callback()
        store_edits(by_model)
        for listener in HOOKS["write_listeners"]:
            listener(self.viewer, self.edits)
        self._check_still_in_scope(by_model)
        if not self.file:  # This comes last, so that nobody confirms a value that is then refused.
            require_confirmed(self.questions)
        after = recording.owners_of(edit for edit in self._edits.values() if edit.action != Action.DELETE)
        recording.record(self.viewer, self.file, self.edits, recording.readers(before, after))
        for callback in self._after_write:
            callback()

    def _check_again(self) -> None:
        for model, versions in self._relied_on.items():
            for ids in chunks(versions):
                stored = dict(model.objects.filter(pk__in=ids).values_list("pk", "version"))
                if any(stored.get(pk) != versions[pk] for pk in ids):
                    raise Stale
        with acting_as(self.viewer):
            for grouped, items in self._grouped_checks.items():
                grouped(items)
            for check in self._checks:
                check()

    def _check_still_in_scope(self, by_model: dict[type[Tracked], list[Edit]]) -> None:
        """Refuse a DSO's write to a row that it may not see, whatever the service has allowed."""
        if self.viewer.is_tso:
            return
        with acting_as(self.viewer):
            for model, edits in by_model.items():
                if not _all_visible(model, [edit.instance.pk for edit in edits if edit.action != Action.DELETE]):
                    raise Forbidden.because(say("This would change another party’s data."))


@dataclass(frozen=True)
class Result(Generic[R]):
    """What `commit` did. `row` is what the service returned, and `created` says whether that is a new row."""

    row: R
    created: bool
    edits: list[Edit]
    warnings: list[Message]
    pending: list[Any]


def commit(service: Callable[Concatenate[Batch, P], R], /, *args: P.args, **kwargs: P.kwargs) -> Result[R]:
    """Run a service as the current viewer, and write what it has staged."""
    with ExitStack() as exit_stack:
        batch = Batch(current_viewer(), exit_stack=exit_stack)
        row = service(batch, *args, **kwargs)
        created, edits = isinstance(row, Tracked) and batch.is_new(row), batch.edits
        batch.commit()
    return Result(row, created, edits, batch.warnings, batch.pending)


def _require_rows(rows: set[tuple[type[Tracked], int]]) -> None:
    for model in {model for model, _pk in rows}:
        if not _all_visible(model, [pk for each, pk in rows if each is model]):
            raise Stale


def _all_visible(model: type[Tracked], pks: list[int]) -> bool:
    return all(model.objects.filter(pk__in=ids).count() == len(ids) for ids in chunks(pks))
