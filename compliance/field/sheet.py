"""A visit on paper: what is known, and room to write the readings."""

from collections.abc import Iterator

from accounts.queries import user_label
from common.messages import Message, Translator, say
from compliance.columns.instruments import CONVERTER
from compliance.field.briefing import Briefings
from compliance.field.visits import Visit
from compliance.instruments.verdict import quantity_unit, unit_of
from compliance.rules import ObligationKind
from core.ui.rows import Row
from formats.pdf import Block, Document, Grid, Heading, Pairs, Paragraph, Signatures

_TO_READ = (
    say("Time"),
    say("Index (m³)"),
    say("Unconverted (m³)"),
    say("Converted (m³(n))"),
    say("Absolute pressure (bar)"),
    say("Temperature (°C)"),
)
_POINTS = 3
# An empty cell is too low to write in.
_ROOM = "\N{NO-BREAK SPACE}\n\N{NO-BREAK SPACE}"


def visit_sheet(visit: Visit, words: Translator) -> Document:
    briefing, person = Briefings([visit], words).of(visit), visit.plans[0].person
    who = user_label(person.name, person.party.name, person.party_id, person.party.role)
    blocks = [*_known(briefing, words), *_to_fill_in(visit, briefing, words)]
    title = words(say("Visit to station {station}", station=briefing["title"]))
    subtitle = " · ".join(filter(None, (briefing["day"], who, briefing["state_label"])))
    return Document(title, words.language, blocks, subtitle, f"{briefing['title']} · {briefing['day']}")


def _known(briefing: Row, words: Translator) -> Iterator[Block]:
    work = "\n".join(each["text"] + " ✓" * each["done"] for each in briefing["work"])
    yield Pairs([(words(say("Work")), work), *briefing["facts"]])
    if contacts := briefing["contacts"]:
        yield Heading(words(say("Contacts")))
        header = [words(each) for each in (say("Name"), say("Role"), say("Telephone"))]
        yield Grid(header, [[x["name"], x["about"], ", ".join(x["numbers"].values())] for x in contacts], wide=[1])
    if briefing["last_readings"]:
        yield Heading(words(say("Last readings")))
        yield Pairs(briefing["last_readings"])
    if briefing["open_points"]:
        yield Heading(words(say("Open points")))
        yield from map(Paragraph, briefing["open_points"])


def _to_fill_in(visit: Visit, briefing: Row, words: Translator) -> Iterator[Block]:
    def table(header: list[Message], labels: list[Message], first_share: float = 1) -> Grid:
        rows = [[words(label), *[_ROOM] * len(header)] for label in labels]
        return Grid(["", *map(words, header)], rows, shares=[first_share, *[1] * len(header)])

    def meter(row: Row) -> Message:
        return say("Line {line}: meter {serial}", line=row["line"], serial=f"{row['name']} {row['about']}".strip())

    kinds = {plan.kind for plan in visit.plans}
    if ObligationKind.SERIES_CHECK in kinds:
        yield Heading(words(say("Series check")))
        for each in briefing["meters"]:
            yield Heading(words(meter(each)), 2)
            yield table(list(_TO_READ), [say("Start"), say("End")], 0.5)
    if kinds & {ObligationKind.METER_CONTROL, ObligationKind.STATION_CONTROL, ObligationKind.CORRECTIVE}:
        yield Heading(words(say("If a meter is swapped")))
        header = [
            say("Closing index"),
            say("Seal found"),
            say("New serial number"),
            say("Opening index"),
            say("Seal fitted"),
        ]
        yield table(header, list(map(meter, briefing["meters"])), 1.4)
    planned = {plan.for_instrument.serial for plan in visit.plans if plan.for_instrument}
    for each in (each for each in briefing["instruments"] if each["serial"] in planned):
        kind = each["kind"]
        yield Heading(words(say("Test of {serial}: {kind}", serial=each["serial"], kind=each["about"])))
        tolerance = f"{words.value(each['tolerance'])} {unit_of(kind)}"
        yield Heading(words(say("{label}: {value}", label=say("Tolerance"), value=tolerance)), 2)
        if kind == CONVERTER:
            header = [*_TO_READ[-2:], say("Factors as found"), say("Factors as left")]
        else:
            labels = (say("Reference"), say("As found"), say("As left"))
            header = [say("{label} ({unit})", label=label, unit=quantity_unit(kind)) for label in labels]
        yield table(
            [*header, say("Reference standard")],
            [say("Point {number}", number=number + 1) for number in range(_POINTS)],
            0.5,
        )
    yield Signatures([words(say("Technician")), words(say("Witness"))], [words(say("Name")), words(say("Signature"))])
