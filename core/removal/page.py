"""The page that shows a removal before it is made."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse

from common.faults import Refused
from common.messages import say
from common.types import Values
from core.removal.dependents import Removal
from core.ui.forms import FormPage, Section
from formats.tables.kinds import Text
from formats.tables.schema import Column

REASON = Column(
    "reason",
    say("Reason"),
    Text(500, multiline=True),
    required=True,
    help=say("It stands in the audit trail."),
)
REMOVE = say("Remove from the register")
BY_MISTAKE = say("Only for what was entered by mistake. This cannot be undone.")


def removal_page(
    request: HttpRequest,
    removal: Removal,
    save: Callable[[Values], str],
    effect: Callable[[], str] = str,
    reason: Column = REASON,
    **page: Any,
) -> HttpResponse:
    """Show a removal for confirmation. `effect` gives HTML, or raises what saving would. `page` goes to `FormPage`."""

    def shown() -> dict[str, Any]:
        try:
            removal.require_possible()
            return {"goes": _by_kind(removal), "notes": removal.notes, "effect": effect()}
        except Refused as refusal:
            return {"obstacles": [fault.message for fault in refusal.faults]}

    texts: dict[str, Any] = {"intro": BY_MISTAKE, "submit": REMOVE, "done": say("Removed from the register.")}
    form = FormPage(
        sections=[Section([reason])],
        save=save,
        editing=True,
        depends_on=removal.fingerprint,
        template="core/removal.html",
        **texts | page,
    )
    return form.respond(request, shown=shown)


def _by_kind(removal: Removal) -> list[tuple[str, list[str]]]:
    names = defaultdict(list)
    for row in removal.listed:
        names[row._meta].append(str(row))
    return [(str(meta.verbose_name_plural if own[1:] else meta.verbose_name), own) for meta, own in names.items()]
