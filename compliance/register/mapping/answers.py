"""Puts a mapping's answers in the cells of a sheet that it has laid out."""

from common.faults import Fault
from common.messages import say
from compliance.register.mapping.asks import DONE, FAILED, NOT_DONE
from compliance.register.mapping.document import ColumnMapping
from compliance.register.mapping.meanings import is_of_work, work_of
from compliance.register.tables import outcome_of
from compliance.rules import Outcome
from formats.tables.kinds import Choice, is_placeholder
from formats.tables.layout import Layout
from formats.tables.rough_dates import split_remark
from formats.tables.sheet import as_text
from formats.tables.survey import carried_down


def put_answers(layout: Layout, columns: dict[int, ColumnMapping], faults: list[Fault]) -> None:
    for position, own in columns.items():
        _leave_out_undone(layout, position, own, faults)
    for position, own in columns.items():
        _replace_values(layout, position, own)
        _fill_kinds(layout, position, own)


def _leave_out_undone(layout: Layout, position: int, own: ColumnMapping, faults: list[Fault]) -> None:
    """Take out the work that is answered as not done: its cells in a list, and its row in a table of work."""
    words, remarks = ({x.casefold() for x in each if each[x] == NOT_DONE} for each in (own.values, own.kinds))
    if not ((words or remarks) and is_of_work(layout.table.name, own.slot.name)):
        return
    keys = {own.slot._replace(name=name).key for name in work_of(own.slot.name)}
    positions, numbers = [at for at, each in layout.columns.items() if each.name in keys], set()
    for number, row in layout.rows:
        text = as_text(row[position])
        if text and (text.casefold() in words or (remarks and split_remark(text)[1].casefold() in remarks)):
            numbers.add(number)
            _note(layout, number, own, " ".join(filter(None, (as_text(row[at]) for at in positions))))
            for at in positions:
                row[at] = ""
    if not positions:
        layout.rows = [each for each in layout.rows if each[0] not in numbers]
    if numbers:
        message = say("Work that is not done does not count. Rows: {count}.", count=len(numbers))
        faults.append(Fault(message, layout.sheet.place(min(numbers), own.header), "note"))


def _note(layout: Layout, number: int, own: ColumnMapping, text: str) -> None:
    layout.notes.setdefault(number, []).append(f"{own.header}: {text}")


def _replace_values(layout: Layout, position: int, own: ColumnMapping) -> None:
    answers = {text.casefold(): answer for text, answer in own.values.items() if answer is not None and answer != text}
    if not answers:
        return
    for_empty, texts = answers.pop("", None), [as_text(row[position]) for _, row in layout.rows]
    # A station's cell may stand on any one of its rows, so the others are not empty in this sense.
    key = next((at for at, each in layout.columns.items() if each.name == "station"), position)
    stations = list(carried_down(as_text(row[key]) for _, row in layout.rows))
    filled = {station for station, text in zip(stations, texts, strict=True) if text}
    is_choice = isinstance(layout.columns[position].kind, Choice)
    for (number, row), station, text in zip(layout.rows, stations, texts, strict=True):
        if text.casefold() in answers:
            answer = answers[text.casefold()]
            row[position] = str(own.year) if own.year and answer == DONE else answer
            if (text.endswith(")") and "(" in text[1:]) or not (answer or is_choice):
                _note(layout, number, own, text)
        elif for_empty and station not in filled and as_text(row[key]):
            row[position] = for_empty


def _fill_kinds(layout: Layout, position: int, own: ColumnMapping) -> None:
    """Give each control the kind and the outcome that its remark is said to mean, unless its row has them."""
    positions = {column.name: at for at, column in layout.columns.items()}
    at_kind = positions.get(own.slot._replace(name="last_control_kind").key) if own.means == "last_control" else None
    at_outcome = positions.get(own.slot._replace(name=outcome_of(own.slot.name)).key)
    answers = {remark.casefold(): answer or "" for remark, answer in own.kinds.items()}
    for _, row in layout.rows if answers else ():
        if (text := as_text(row[position])) and not is_placeholder(text):
            answer = answers.get(split_remark(text)[1].casefold(), "")
            outcome = Outcome.FAIL.value if answer in FAILED else ""
            for at, value in ((at_kind, FAILED.get(answer, answer)), (at_outcome, outcome)):
                if at is not None and row[at] == "":
                    row[at] = value
