"""Fleet totals for the public. A DSO knows its own share, so the rest must still hide each of the others."""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from django.db.models import Count

from accounts.helpdesk.models import Figures
from accounts.helpdesk.services import remove, require_admin
from common.dates import today
from common.faults import Fault, Refused, Stale
from common.messages import Message, say
from compliance.assess_output import percentage
from compliance.models import Standing
from compliance.rules import Status
from core.writing import Batch

FEWEST_DSOS = 3
DOMINANT_SHARE = Fraction(9, 10)
_COMPLIANT = (Status.OK, Status.DUE_SOON)
_IN_SCOPE = (*_COMPLIANT, Status.OVERDUE, Status.INCOMPLETE)


@dataclass(frozen=True, slots=True)
class Totals:
    """The fleet's totals. With a `refusal` they cannot be published. `warnings` say what a DSO could tell from them."""

    in_scope: int
    compliant: int
    refusal: Message | None
    warnings: list[Message]

    @property
    def rate(self) -> Decimal | None:
        return percentage(Fraction(self.compliant, self.in_scope)) if self.in_scope else None


def totals_today(batch: Batch) -> Totals:
    require_admin(batch)
    in_scope, compliant = Counter[str](), Counter[str]()
    counted = Standing.objects.filter(status__in=_IN_SCOPE).values_list("station__current_dso__name", "status")
    for dso, status, number in counted.annotate(number=Count("*")):
        in_scope[dso] += number
        compliant[dso] += number * (status in _COMPLIANT)
    return totals_of({dso: (in_scope[dso], compliant[dso]) for dso in sorted(in_scope)})


def totals_of(dsos: dict[str, tuple[int, int]]) -> Totals:
    """Return the totals, given each DSO's number of stations in scope and of compliant ones."""
    in_scope, compliant = sum(own for own, _ in dsos.values()), sum(good for _, good in dsos.values())
    if len(dsos) < FEWEST_DSOS:
        refusal = say(
            "Fewer than {number} DSOs have stations in scope, so the totals would give away a DSO’s own figures.",
            number=FEWEST_DSOS,
        )
        return Totals(in_scope, compliant, refusal, [])
    warnings = []
    if compliant in (0, in_scope):
        warnings.append(say("All stations stand alike, so anyone can tell each DSO’s rate."))
    else:
        warnings += [
            say("All stations of the other DSOs stand alike, so {dso} can tell their rates.", dso=dso)
            for dso, (own, good) in dsos.items()
            if compliant - good in (0, in_scope - own)
        ]
    (largest, most), (_second, next_most), *_ = Counter({dso: own for dso, (own, _) in dsos.items()}).most_common()
    # The second largest comes closest: it can take its own stations out first.
    if most >= DOMINANT_SHARE * (in_scope - next_most):
        warnings.append(say("{dso} has so many of the stations that another DSO can estimate its rate.", dso=largest))
    return Totals(in_scope, compliant, None, warnings)


def publish(batch: Batch, in_scope: int, compliant: int) -> Figures:
    """Publish today's totals. The admin confirms them by passing the numbers that were shown."""
    totals = totals_today(batch)
    if totals.refusal:
        raise Refused.because(totals.refusal)
    if (in_scope, compliant) != (totals.in_scope, totals.compliant):
        raise Stale([Fault(say("These are not today’s figures. Nothing was published: look at them again."))])
    fields = {"as_of": today(), "in_scope": in_scope, "compliant": compliant, "rate": totals.rate}
    return batch.save(Figures, Figures.objects.first(), fields)


def withdraw(batch: Batch) -> None:
    require_admin(batch)
    if figures := Figures.objects.first():
        remove(batch, figures)
