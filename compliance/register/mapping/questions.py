"""What is left to ask once a column has a meaning: its unit, its unknown values, and what the sheet lacks."""

from collections import defaultdict
from dataclasses import dataclass, replace

from rapidfuzz import fuzz, process

from common.messages import Message, say, verbatim
from common.text import fold
from compliance.columns import CONTROL_KIND, kind_in_remark
from compliance.columns.remarks import casts_doubt, is_a_plan
from compliance.register.mapping.asks import (
    AS_STORED,
    FAILED,
    IN_ORDER,
    LATER,
    NOT_DONE,
    NOTHING,
    UNDONE,
    Ask,
    about_unit,
    about_words,
    is_unknown,
)
from compliance.register.mapping.document import ColumnMapping, Mapping, SheetMapping
from compliance.register.mapping.meanings import FIELD_OF, TABLE_NAMED, is_of_work, parts_of, work_of
from compliance.register.records import Register
from compliance.register.tables import FLAT, KIND_IN
from core.parties.columns import DSO, SIDE
from formats.tables.kinds import Choice, YesNo
from formats.tables.schema import Column
from formats.tables.survey import ColumnSurvey, SheetSurvey

_ALIKE = 80
_TICKS = frozenset("✓✔☑✅√")


@dataclass(frozen=True, slots=True)
class ColumnQuestions:
    unit: Ask | None
    values: list[Ask]
    kinds: list[Ask]


def family_of(column: ColumnMapping, found: ColumnSurvey) -> object:
    """Return what a sheet's columns share if they differ only by line or year. Their questions are asked once."""
    return column.means, bool(column.year), *map(fold, parts_of(found.heading)[:2])


def party_names(register: Register) -> set[str]:
    return {fold(party[name]) for party in register.values("parties") for name in ("code", "name")}


class Questioner:
    """Finds the questions about one file. `sheets` are its surveys, in the order of the mapping's sheets."""

    def __init__(self, mapping: Mapping, sheets: list[SheetSurvey], register: Register) -> None:
        self._pairs = list(zip(mapping.sheets, sheets, strict=True))
        self._register, self._may_add_dso = register, register.may_add_dso
        parties = register.values("parties")
        self._dsos = {each["code"]: verbatim(each["name"]) for each in parties if each["role"] == DSO}
        self._sides = {fold(each[name]): each["role"] for each in parties for name in ("code", "name")}
        # A DSO or a party that the file itself names needs no explaining as an owner.
        self._in_file = {
            name: {
                fold(text): text
                for sheet, survey in self._pairs
                for column, found in zip(sheet.columns, survey.columns, strict=False)
                if column.means == name and (name == "dso" or sheet.table == "parties")
                for text, _ in found.values
            }
            for name in ("dso", "code", "name")
        }
        self._listed = {*self._sides, *self._in_file["code"], *self._in_file["name"]}

    def complete(self) -> bool:
        """Add the mapping's new questions, each with its proposal, and drop answers that no longer apply.

        Return whether a question was added, which a person has then yet to see.
        """
        is_new = False
        for sheet, survey in self._pairs:
            asks = self.about_sheet(sheet)
            is_new |= _settle(sheet.defaults, asks, keep=False)
            given: dict[object, dict[str, str | None]] = defaultdict(dict)
            for column, found in zip(sheet.columns, survey.columns, strict=False):
                asked = self.about_column(sheet, survey, column, found)
                for name, answers, own in (
                    ("values", column.values, asked.values),
                    ("kinds", column.kinds, asked.kinds),
                ):
                    earlier = given[name, family_of(column, found)]
                    answers |= {ask.text: earlier[ask.text] for ask in own if ask.text in earlier}
                    is_new |= _settle(answers, own)
                    earlier |= {ask.text: answers[ask.text] for ask in own}
                if not asked.unit:
                    column.unit = column.stated_unit = ""
                elif column.unit not in asked.unit.options or column.stated_unit != asked.unit.text:
                    column.unit, column.stated_unit, is_new = asked.unit.proposal or "", asked.unit.text, True
        return is_new

    def about_sheet(self, sheet: SheetMapping) -> list[Ask]:
        """Ask for one value in place of each column that the sheet needs and lacks."""
        if not sheet.table:
            return []
        table, names = TABLE_NAMED[sheet.table], {column.means for column in sheet.used}
        needed = [column for column in table.columns if column.must_be_filled and column.name not in names]
        if table is FLAT:
            given = {each.means for other, _ in self._pairs if other.table != "changes" for each in other.used}
            first = next(other for other, _ in self._pairs if other.table == FLAT.name)
            is_first = sheet is first and "station" in names and bool(given & {"serial", "installed_on", "line"})
            needed = [FLAT[name] for name in ("dso", "series") if is_first and name not in given]
            if "station" in names and "line" not in names and _has_meters_without_line(sheet):
                needed.append(FLAT["line"])
        return [ask for column in needed if (ask := self._default(column, table is FLAT))]

    def about_column(
        self, sheet: SheetMapping, survey: SheetSurvey, column: ColumnMapping, found: ColumnSurvey
    ) -> ColumnQuestions:
        if not (sheet.table and column.means) or column.means in FIELD_OF:
            return ColumnQuestions(None, [], [])
        meaning = TABLE_NAMED[sheet.table][column.means]
        if column.means == "dso":
            values = self._about_dsos(found)
        elif isinstance(meaning.kind, Choice):
            values = self._about_values(meaning, found, is_of_work(sheet.table, column.means))
        else:
            values = about_words(meaning, column, found) if sheet.table == FLAT.name else []
        has_kind = column.slot._replace(name="last_control_kind") in (each.slot for each in sheet.used)
        kinds = []
        for remark, count in found.remarks if work_of(column.means)[:1] == (column.means,) else ():
            if casts_doubt(remark):
                options = UNDONE | _failures(column.means) | {"": LATER}
                kinds.append(Ask(remark, count, options, NOT_DONE if is_a_plan(remark) else None))
            elif column.means == "last_control" and not has_kind and not kind_in_remark(remark):
                kinds.append(Ask(remark, count, {**CONTROL_KIND.labels, **UNDONE, "": LATER}))
        return ColumnQuestions(about_unit(meaning, column, found, survey), values, kinds)

    def _default(self, column: Column, in_list: bool) -> Ask | None:
        if column.name == "line" and in_list:
            return Ask("line", 0, {IN_ORDER: say("Number each station’s meters from the top")}, IN_ORDER)
        stored = {AS_STORED: say("As the register has it")} if in_list and self._dsos else {}
        if column.name == "dso":
            return Ask("dso", 0, stored | self._dsos, self._register.dso or None)
        return Ask(column.name, 0, stored | _options(column)) if isinstance(column.kind, Choice) else None

    def _about_dsos(self, found: ColumnSurvey) -> list[Ask]:
        """Ask about each DSO that is not known, since two spellings of one would otherwise become two."""
        asks, new = [], dict[str, Message]()
        for text, count in sorted(found.values, key=lambda each: -each[1]):
            if fold(text) in self._listed or fold(text) in map(fold, new):
                continue
            options = self._dsos | new
            own = {text: say("A new DSO") if self._may_add_dso else LATER}
            names = {key: str(label) for key, label in self._dsos.items()}
            alike = process.extractOne(text, names, scorer=fuzz.ratio, processor=fold, score_cutoff=_ALIKE + 10)
            asks.append(Ask(text, count, own | options, alike[2] if alike else text if self._may_add_dso else None))
            new |= {text: verbatim(text)} if self._may_add_dso else {}
        return asks

    def _about_values(self, meaning: Column, found: ColumnSurvey, of_work: bool) -> list[Ask]:
        known = {*self._listed, *self._in_file["dso"]}
        # Emptied, a kind or an outcome would leave the work standing, as passed.
        options = _options(meaning) | (UNDONE if of_work else {} if meaning.required else NOTHING)
        asks = [
            Ask(text, count, options | {text: LATER}, self._likeliest(text, meaning, of_work))
            for text, count in found.values
            if is_unknown(text, meaning, known)
        ]
        if meaning.name == "series" and meaning.required and found.distinct == 1 and found.has_gaps:
            # People tick the stations that have it, and leave the others empty.
            asks.append(Ask("", 0, options | {"": LATER}))
        return asks

    def _likeliest(self, text: str, meaning: Column, of_work: bool) -> str | None:
        if of_work and is_a_plan(text):
            return NOT_DONE
        if isinstance(meaning.kind, YesNo) and text in _TICKS:
            return "yes"
        if meaning.kind is SIDE:
            names = self._sides | dict.fromkeys(self._in_file["dso"], DSO)
            # An abbreviation keeps the first letter and the order of the others, as TGS does for Transgas.
            sides = {role for name, role in names.items() if _abbreviates(fold(text), name)}
            return sides.pop() if len(sides) == 1 else None
        kind = kind_in_remark(text)
        return kind if isinstance(meaning.kind, Choice) and kind in meaning.kind.labels else None


def _failures(name: str) -> dict[str, Message]:
    """Return the ways in which the work in a list's column can have failed. A series check needs its deviation."""
    return {
        answer: say("Failed: {kind}", kind=CONTROL_KIND.labels[kind])
        for answer, kind in FAILED.items()
        if name == "last_control" or KIND_IN.get(name) == kind
    }


def _abbreviates(short: str, name: str) -> bool:
    letters = iter(name)
    return short[:1] == name[:1] and all(letter in letters for letter in short)


def _options(column: Column) -> dict[str, Message]:
    assert isinstance(column.kind, Choice)
    if isinstance(column.kind, YesNo):
        return {"yes": column.kind.labels[True], "no": column.kind.labels[False]}
    return dict(column.kind.labels)


def _has_meters_without_line(sheet: SheetMapping) -> bool:
    return any(each.means in ("serial", "installed_on") and not each.line for each in sheet.used)


def _settle(answers: dict[str, str | None], asks: list[Ask], keep: bool = True) -> bool:
    """Bring the answers in step with the questions. With `keep`, one about a value that this file lacks stays."""
    is_new = False
    for text in set(answers) - {ask.text for ask in asks}:
        if not keep or answers[text] is None:
            del answers[text]
    for ask in asks:
        if ask.text not in answers or (ask.options and answers[ask.text] not in (None, *ask.options)):
            answers[ask.text], is_new = ask.proposal, True
    return is_new


def without_guesses(mapping: Mapping) -> Mapping:
    """Return the mapping as a person has confirmed it."""
    return Mapping([replace(each, columns=[replace(x, guess=False) for x in each.columns]) for each in mapping.sheets])
