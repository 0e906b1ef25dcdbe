"""Lays out one version of a correction, for its page and its PDF."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property

from django.http import Http404

from common.dates import BELGIUM, today
from common.gas_time import GAS, HOUR, days_between
from common.messages import Message, Translator, say, verbatim
from compliance.columns import POINTS
from compliance.energy import columns
from compliance.energy.arithmetic import MILLION, typed_energy
from compliance.energy.calculation import Calculation, frozen
from compliance.energy.charts import charts
from compliance.energy.models import Answer, Correction
from compliance.energy.queries import Valuer
from compliance.energy.services.drafts import SOURCE_MODELS
from compliance.energy.standing import Standing
from compliance.records import naming
from core.parties.columns import DSO, TSO
from core.scope import current_viewer
from core.ui.cells import ListColumn
from core.ui.documents import grid, pairs
from core.ui.i18n import display_value
from core.ui.rows import Row
from formats.pdf import Block, Document, Heading, Pairs, Paragraph
from formats.readings import MISSING
from formats.tables.months import iso_month
from formats.tables.writers import Output

CORRECTION_KWH = ListColumn("correction_kwh", say("Correction (kWh)"), style="number")
WITHOUT_DATA = ListColumn("hours_without_data", say("Hours without data"), style="number")
AMOUNT = ListColumn("amount", say("Amount (EUR)"), style="number", sort="")
_MEASURED = ListColumn("measured_kwh", say("Measured (kWh)"), style="number")
_HOURS = ListColumn("hours", say("Hours"), style="number")
_GOS = ListColumn("gos", say("Aggregated station (GOS)"))
_TERMS = [ListColumn.of(x) for x in (columns.FROM, columns.UNTIL, columns.SHAPE, columns.ERROR, columns.ENERGY_ONLY)]
_APPROVALS = {TSO: say("Approval by the TSO"), DSO: say("Approval by the DSO")}
_MOST_DAYS_LISTED = 400


def title_of(correction: Correction) -> Message:
    return say("Correction of line {line} at {station}", line=correction.line.name, station=str(correction.station))


def result_of(calculation: Calculation) -> Message:
    if calculation.is_withdrawn:
        return say("This withdraws the correction, so the measured values hold.")
    if (total := calculation.total) is None:
        return say("There is no figure yet.")
    if total < 0:
        return say("The line counted {energy} kWh too much.", energy=Decimal(-total))
    return say("The line counted {energy} kWh too little.", energy=Decimal(total))


def who_gave(answer: Answer, words: Translator) -> str:
    is_known = answer.side == TSO or current_viewer().acts_for(answer.party_id)
    who = f"{answer.by.name} ({answer.party.name})" if is_known else words(say("Another DSO"))
    return f"{who}, {display_value(answer.at, words)}"


def sources_of(calculation: Calculation) -> list[tuple[Message, str]]:
    """Return the title and the page of each record that it rests on, if the viewer sees that."""
    records = (model.objects.filter(pk=calculation.about[f"{name}_id"] or 0) for name, model in SOURCE_MODELS.items())
    return [(naming.title_of(each), naming.record_url(each)) for found in records for each in found]


class Report:
    """The version with this `number` or, without one, the figures as they are today."""

    def __init__(self, standing: Standing, words: Translator, number: int | None = None) -> None:
        if number is not None and not 1 <= number <= len(standing.versions):
            raise Http404
        self.standing, self.words, self.number = standing, words, number or standing.number
        self.is_frozen = self.number <= len(standing.versions)
        self.calculation = frozen(standing.versions[number - 1]) if number else standing.now
        self.previous = frozen(standing.versions[self.number - 2]) if self.number > 1 else None

    @cached_property
    def figures(self) -> Row:
        return Valuer().figures(self.calculation.months)

    @property
    def file_name(self) -> str:
        return f"correction-{self.standing.correction.pk}-version-{self.number}"

    def summary(self) -> Iterator[Block]:
        words, terms = self.words, self.calculation.terms
        yield from (Paragraph(words(warning), "warning") for warning in self._warnings())
        row = {"from": terms.start, "until": terms.end, "shape": terms.shape, "error_percent": terms.error}
        about = pairs([*_TERMS, AMOUNT], row | {"energy_only": terms.energy_only or None} | self.figures, words)
        yield Pairs([*about.pairs, *self._approvals()])
        if remark := self.calculation.about["remark"]:
            yield Paragraph(remark)

    def _warnings(self) -> Iterator[Message]:
        calculation, standing = self.calculation, self.standing
        if self.number < len(standing.versions):
            yield say("Version {number} has replaced this one.", number=len(standing.versions))
        if self.previous and calculation.total is not None:
            yield say(
                "That differs by {difference} kWh from version {number}, which was {energy} kWh.",
                difference=Decimal(calculation.total - (self.previous.total or 0)),
                number=self.number - 1,
                energy=Decimal(self.previous.total or 0),
            )
        if self._has_other_values():
            yield say("The hourly data has changed since. If it was put right at its source, withdraw this correction.")
        months = calculation.months
        if lacking := sum(month["hours_without_data"] for month in months if not month["typed"]):
            yield say(
                "{number} of the {hours} hours have no data. They are not in the figure, and not taken as zero.",
                number=Decimal(lacking),
                hours=Decimal(calculation.terms.size),
            )
        if typed := [month["month"] for month in months if month["typed"]]:
            yield say(
                "The energy of these months was typed, and not measured by the hour: {months}.", months=", ".join(typed)
            )
        if unused := [
            x for x in map(iso_month, sorted(typed_energy(calculation.terms.typed_months))) if x not in typed
        ]:
            yield say(
                "The typed energy is not used where the hourly data is whole, or exceeds it: {months}.",
                months=", ".join(unused),
            )
        if not calculation.validated:
            yield say("Not all of the hourly data is validated.")

    def _has_other_values(self) -> bool:
        """Tell whether an hour that the approved version corrects has another energy now."""
        now, before = self.calculation, self.previous
        if self.is_frozen or not before or now.is_withdrawn or now.terms.start != before.terms.start:
            return False
        size = min(now.terms.size, before.terms.size)
        return bool(((now.hours.energy[:size] != before.hours.energy[:size]) & before.sum.has_data[:size]).any())

    def _approvals(self) -> Iterator[tuple[str, str]]:
        standing = self.standing
        answers = standing.answers_to(self.number, self.calculation.checksum) if self.is_frozen else standing.answers
        for side, label in _APPROVALS.items():
            given = answers.get(side)
            text = verbatim(who_gave(given, self.words)) if given and not given.comment else say("Not yet approved")
            yield self.words(label), self.words(say("Disputed") if given and given.comment else text)

    def pictures(self) -> Iterator[Block]:
        if self.calculation.total is not None:
            yield from charts(self.calculation.sum, self.words)

    def tables(self) -> Iterator[Block]:
        words, months = self.words, {month["month"]: self._month(month) for month in self.figures["months"]}
        shown = [ListColumn("month", say("Gas month")), CORRECTION_KWH, _MEASURED, _HOURS, WITHOUT_DATA]
        if self.previous:
            shown.insert(2, ListColumn("difference", say("Difference (kWh)"), style="number"))
            before = {month["month"]: month["correction_kwh"] or 0 for month in self.previous.months}
            for name in sorted(before.keys() | months.keys()):
                row = months.setdefault(name, {"month": name})
                row["difference"] = (row.get("correction_kwh") or 0) - before.get(name, 0)
        if any(month.get("price") is not None for month in months.values()):
            shown += [ListColumn.of(columns.PRICE), AMOUNT]
        if months:
            yield Heading(words(say("Per gas month")))
            blank = dict.fromkeys(column.name for column in shown)
            yield grid(shown, [blank | months[name] for name in sorted(months)], words)
        if any(part["gos"] for part in self.figures["goses"]):
            parts = [part | {"month": month["month"]} for month in self.figures["months"] for part in month["goses"]]
            totals = [part | {"month": words(say("Total"))} for part in self.figures["goses"]]
            is_split = len(totals) > 1
            yield Heading(words(say("Per GOS")))
            yield grid([shown[0], _GOS, CORRECTION_KWH], [*(parts if is_split else ()), *totals], words)

    def _month(self, month: Row) -> Row:
        typed = say("{label} ({unit})", label=month["month"], unit=say("typed"))
        return month | {"month": typed} if month["typed"] else dict(month)

    def method(self) -> Iterator[Block]:
        words, terms = self.words, self.calculation.terms
        if self.calculation.is_withdrawn:
            return
        yield Heading(words(say("How it is calculated")))
        sentences = [
            say(
                "For each hour, the correction is its measured energy × (1 / (1 + e) − 1), where e is the error. Each "
                "gas month is summed exactly and rounded to the kWh, half away from zero. The total is the sum of "
                "the months."
            )
        ]
        if terms.shape == columns.RAMP:
            ramp = say("In hour i of the {hours}, e is the error × (i − 0.5) / {hours}.", hours=Decimal(terms.size))
            sentences.append(ramp)
        if terms.typed_months:
            sentences.append(
                say("What a month’s hourly data lacks of its typed energy is spread evenly over its gaps.")
            )
        if any(month["price"] is not None for month in self.figures["months"]):
            sentences.append(say("The amounts use today’s prices. They are not part of what is approved."))
        mean, with_flow = terms.error or Decimal(0), Decimal(int((self.calculation.hours.flow != MISSING).sum()))
        if with_flow:
            curve = say(
                "The error is read from this curve in {number} hours whose actual flow is known, in a straight line "
                "between its points. The other hours take its flow-weighted mean of {error}%.",
                number=with_flow,
                error=mean,
            )
            sentences.append(curve)
        elif terms.curve:
            sentences.append(say("No actual flow is known, so the error is this curve’s flow-weighted mean."))
        yield from (Paragraph(words(each)) for each in sentences)
        if terms.curve:
            yield grid([ListColumn.of(x) for x in POINTS.table.columns[:2]], POINTS.rows(terms.curve), words)

    def _days(self) -> Iterator[Block]:
        """List the days if the error differs between hours, since the months alone then do not give the sum."""
        total, terms = self.calculation.sum, self.calculation.terms
        varies = terms.shape == columns.RAMP or (self.calculation.hours.flow != MISSING).any()
        if varies and self.calculation.total and len(days := days_between(*terms.days)) <= _MOST_DAYS_LISTED:
            rows = [
                {
                    "day": day,
                    "first": hours.start + 1,
                    "hours": hours.stop - hours.start,
                    "measured_kwh": round(measured, 3),
                }
                | {"correction_kwh": round(total.correction_in(hours), 3)}
                for day in days
                if (measured := total.measured_in(hours := terms.hours_of(day, day))) is not None
            ]
            first = ListColumn("first", say("Its first hour, i"), style="number")
            yield Heading(self.words(say("Per gas day")))
            yield grid([ListColumn("day", say("Gas day")), first, _HOURS, _MEASURED, CORRECTION_KWH], rows, self.words)

    def document(self) -> Document:
        words, correction, sources = self.words, self.standing.correction, sources_of(self.calculation)
        draft = say("Draft of {date}: it can change until both parties have approved it.", date=today())
        every_hour = say(
            "The portal has every hour’s energy, error and correction as a table, with this checksum in its name."
        )
        blocks = [
            Heading(words(result_of(self.calculation))),
            *([] if self.is_frozen else [Paragraph(words(draft), "warning")]),
            *(*self.summary(), *self.tables(), *self.method(), Paragraph(words(every_hour), "quiet")),
            *(*self.pictures(), *self._days()),
        ]
        return Document(
            words(title_of(correction)),
            words.language,
            blocks,
            subtitle=" · ".join([f"{words(say('Version'))} {self.number}", *(words(x) for x, _page in sources)]),
            footer=f"{words(say('Checksum'))} {self.calculation.checksum}",
        )

    def hours(self) -> Output:
        """Return every hour's figures, from which a reader can redo the sum."""
        total, start = self.calculation.sum, self.calculation.terms.start
        numerators, denominator = total.errors

        def row(hour: int) -> list[object]:
            one, flow, moment = slice(hour, hour + 1), int(total.hours.flow[hour]), start + hour * HOUR
            measured = total.measured_in(one)
            return [
                *(
                    hour + 1,
                    moment.astimezone(BELGIUM).isoformat(),
                    GAS.day_of(moment),
                    measured,
                    bool(total.is_typed[hour]),
                ),
                None if flow == MISSING else Decimal(flow) / MILLION,
                round(Decimal(100 * numerators[hour]) / denominator, 10),
                None if measured is None else total.correction_in(one),
            ]

        labels = (
            *(say("Hour"), say("From"), say("Gas day"), _MEASURED.label, say("typed")),
            ListColumn.of(POINTS.table.columns[0]).label,
            ListColumn.of(columns.ERROR).label,
            CORRECTION_KWH.label,
        )
        return Output(self.words(say("Hours")), list(map(self.words, labels)), map(row, range(total.terms.size)))
