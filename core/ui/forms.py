"""A form page, made from the same columns that describe the files."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.contrib import messages
from django.db import connection
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.http import url_has_allowed_host_and_scheme

from common.faults import Forbidden, Refused, Stale
from common.messages import Message, say
from common.types import Values
from core.ui.fields import ColumnForm, add_faults
from core.ui.first_write import is_write
from core.ui.i18n import get_translator
from core.ui.questions import Questioned, confirming
from core.ui.selection import Choices
from formats.tables.schema import Column

SAVED = say("Saved.")


@dataclass(frozen=True)
class Section:
    """A group of fields.

    A `folded` section stays closed until it has a value or an error. `paired` fields stand two by two, also on a phone.
    """

    columns: Sequence[Column]
    title: Message | None = None
    folded: bool = False
    paired: bool = False


@dataclass(frozen=True)
class Preview:
    """What saving would do. With `must_be_seen`, the form is not saved until it has shown this."""

    html: str
    must_be_seen: bool = False

    @property
    def mark(self) -> str:
        return hashlib.sha256(self.html.encode()).hexdigest()


@dataclass(frozen=True)
class Saved:
    """A result of `save` that replaces the page's `done` message, or adds warnings to it."""

    target: str
    done: Message | None
    warnings: Sequence[Message] = ()


@dataclass(frozen=True)
class FormPage:
    """A page with a form. `save` gets the values by column name, and returns the next URL or raises `Refused`.

    `choices` turn text columns into drop-down lists, and `suggestions` offer values without requiring one. `fixed`
    columns are shown but cannot be changed. With `editing`, the form is refused if `initial` or `depends_on` has
    changed since it was opened. `preview` gets the values as they are typed, with the missing ones empty. One that
    is too heavy for that is not `live`, and runs only when the form is sent.
    """

    title: Message
    sections: Sequence[Section]
    save: Callable[[Values], str | Saved]
    back: str
    initial: Mapping[str, Any] = field(default_factory=dict)
    editing: bool = False
    depends_on: object = None
    intro: Message | None = None
    notes: Sequence[Message] = ()
    submit: Message = field(default_factory=lambda: say("Save"))
    done: Message = SAVED
    choices: Mapping[str, Choices] = field(default_factory=dict)
    suggestions: Mapping[str, Sequence[str]] = field(default_factory=dict)
    fixed: Sequence[str] = ()
    links: Sequence[tuple[Message, str]] = ()
    preview: Callable[[Values], Preview | None] | None = None
    live: bool = True
    template: str = "core/ui/form.html"

    def respond(self, request: HttpRequest, **context: Any) -> HttpResponse:
        words, came_from = get_translator(), next_page(request)
        form = ColumnForm(
            [column for section in self.sections for column in section.columns],
            *((request.POST, request.FILES) if request.method == "POST" else ()),
            values=self.initial,
            choices=self.choices,
            suggested=self.suggestions,
            fixed=self.fixed,
            depends_on=self.depends_on,
        )
        is_valid, status = form.is_valid(), 400 if form.is_bound else 200
        preview = self._preview(form)
        if request.headers.get("X-Preview"):
            return HttpResponse(render_to_string("core/ui/preview.html", {"preview": preview}))
        unseen = preview and preview.must_be_seen and form.data.get("seen") != preview.mark
        stale = self.editing and form.data.get("shown") != form.fingerprint
        if is_valid and not stale and (unseen or "preview" in form.data):
            status = 200
        elif is_valid:
            writes = _Writes()
            try:
                if stale:
                    raise Stale
                with confirming(form.data.get("confirmed", "")), connection.execute_wrapper(writes):
                    outcome = self.save(form.values)
            except Questioned as questioned:
                add_faults(form, questioned)
                status, context["question"] = 400, questioned.mark
            except Refused as refusal:
                add_faults(form, refusal)
                status = status_of(refusal)
            else:
                saved = outcome if isinstance(outcome, Saved) else Saved(outcome, self.done)
                if saved.done == SAVED and not writes.seen:
                    messages.info(request, words(say("Nothing was different, so nothing was saved.")))
                elif saved.done:
                    messages.success(request, words(saved.done))
                for warning in (*saved.warnings, *form.style.warnings):
                    messages.warning(request, words(warning))
                return HttpResponseRedirect(came_from or saved.target)
        context |= {
            "page": self,
            "form": form,
            "sections": [_laid_out(section, form) for section in self.sections],
            "has_preview": self.preview is not None,
            "preview": None if form.errors else preview,
            "not_saved": form.is_bound and not form.errors,
            "files_lost": bool(request.FILES),
            "back": came_from or self.back,
        }
        return render(request, self.template, context, status=status)

    def _preview(self, form: ColumnForm) -> Preview | None:
        if self.preview is None or not form.is_bound:
            return None
        faults: list[Any] = [
            (form.fields[name], errors[0]) for name, errors in form.errors.items() if form.data.get(name)
        ]
        if not faults:
            try:
                return self.preview({column.name: column.kind.empty for column in form.columns} | form.values)
            except Refused as refusal:
                faults = [(form.fields.get(each.place.column), each.message) for each in refusal.faults]
        return Preview(render_to_string("core/ui/not_yet.html", {"faults": faults}))


class _Writes:
    """Notes whether any statement changed the database, so that "Saved" is said only when something was."""

    seen = False

    def __call__(self, execute: Callable[..., Any], sql: str, *arguments: Any) -> Any:
        self.seen = self.seen or is_write(sql)
        return execute(sql, *arguments)


def _laid_out(section: Section, form: ColumnForm) -> tuple[Section, list[Any], bool]:
    fields = [form[column.name] for column in section.columns]
    return section, fields, any(field.errors or field.value() for field in fields)


def next_page(request: HttpRequest) -> str:
    """Return the page that `?next=` names, if it is one of this portal's."""
    target = request.GET.get("next") or request.POST.get("next", "")
    return (
        target
        if target.startswith("/") and target.isprintable() and url_has_allowed_host_and_scheme(target, None)
        else ""
    )


def status_of(refusal: Refused) -> int:
    return 403 if isinstance(refusal, Forbidden) else 409 if isinstance(refusal, Stale) else 400
