"""Custom fields: the table that defines them, and the column that each one adds to stations or to meters."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

from common.faults import BadValue, Refused
from common.messages import say, verbatim
from common.text import fold, shorten
from formats.tables.kinds import CellType, Choice, Date, Number, Option, Text, YesNo
from formats.tables.layout import column_for
from formats.tables.placeholders import is_sign_for_nothing
from formats.tables.schema import Column, Table
from formats.tables.sheet import Cell
from formats.tables.style import Style

MOST_FIELDS = 50
MOST_CHOICES = 100
CHOICE_LENGTH = 100
NAME_LENGTH = 60
TEXT_LENGTH = 1_000
PLACES = 6

NAME_IN_USE = say("Another custom field has this name.")


@dataclass(frozen=True)
class _FreeText(Text):
    # A field without a value is None, whatever its type.
    empty: ClassVar[Any] = None


@dataclass(frozen=True)
class _OneOf(Choice):
    """A choice among people's own words. Only case is ignored, as `A+` and `A-` may both be among them."""

    empty: ClassVar[Any] = None

    @cached_property
    def _by_spelling(self) -> dict[str, Any]:
        return {value.casefold(): value for value in self.labels}

    def takes_word(self, word: str, style: Style) -> bool:
        return style.typed or word.casefold() in self._by_spelling

    def parse(self, cell: Cell, style: Style) -> Any:
        text = Text(TEXT_LENGTH).parse(cell, style)
        if text.casefold() not in self._by_spelling:
            options = shorten(self.spelled(), 300)
            raise BadValue(say("“{value}” is not one of: {options}.", value=shorten(text), options=options))
        return self._by_spelling[text.casefold()]


@dataclass(frozen=True)
class _Choices(Text):
    """A field's choices, one per line."""

    length: int = 2 * MOST_CHOICES * CHOICE_LENGTH
    multiline: bool = True

    def parse(self, cell: Cell, style: Style) -> str:
        return "\n".join(filter(None, super().parse(cell, style).splitlines()))


FIELD_OF = Choice(
    (Option("station", say("Station"), "stations"), Option("meter", say("Meter"), "meters|teller|compteur|compteurs"))
)
FIELD_TYPE = Choice(
    (
        Option("text", say("Text"), "tekst|texte"),
        Option("number", say("Numeric"), "getal|nombre"),
        Option("date", say("Date"), "datum"),
        Option("choice", say("Choice"), "keuze|choix"),
    )
)
FIELDS = Table(
    "fields",
    say("Custom fields"),
    (
        Column("name", say("Name"), Text(NAME_LENGTH), required=True, nl="Naam", fr="Nom"),
        Column("of", say("Field of"), FIELD_OF, required=True, en="field of", nl="Veld van", fr="Champ de"),
        Column("type", say("Type"), FIELD_TYPE, required=True, nl="Type", fr="Type"),
        Column(
            "choices", say("Choices"), _Choices(), help=say("Only for a choice, one per line."), nl="Keuzes", fr="Choix"
        ),
        Column(
            "party", say("Party"), Text(), help=say("Whose field it is. Empty for your own."), nl="Partij", fr="Partie"
        ),
        Column(
            "shared",
            say("Shared with the DSOs"),
            YesNo(),
            help=say("Each DSO then sees and fills in this field for its own stations or meters."),
            nl="Gedeeld",
            fr="Partagé",
        ),
    ),
    en="custom fields",
    nl="Extra velden|velden",
    fr="Champs personnalisés|champs",
)

_KINDS: dict[str, CellType] = {
    "text": _FreeText(TEXT_LENGTH),
    "number": Number(PLACES, -(10**12), 10**12, rounds=True, percentage=True),
    "date": Date(any_time=True),
}


@dataclass(frozen=True)
class FieldDefinition:
    """A custom field as a viewer knows it. `party` is the code of its party, or empty if that is the viewer's own."""

    name: str
    of: str
    type: str
    choices: tuple[str, ...] = ()
    shared: bool = False
    party: str = ""

    @classmethod
    def from_row(cls, values: Mapping[str, Any], own_party: str = "") -> Self:
        """Read a row of `FIELDS`."""
        choices, party = tuple(values.get("choices", "").splitlines()), values.get("party", "")
        party = "" if party == own_party else party
        return cls(values["name"], values["of"], values["type"], choices, bool(values.get("shared")), party)

    def as_row(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in FIELDS.by_name} | {"choices": "\n".join(self.choices)}

    @property
    def heading(self) -> str:
        """What pages, files and the API call it. The party's code keeps two parties' fields with one name apart."""
        return f"{self.party}: {self.name}" if self.party else self.name

    @property
    def parameter(self) -> str:
        """Its name in a query string."""
        return f"cf_{fold(self.heading)}"

    @property
    def is_writable(self) -> bool:
        return self.shared or not self.party


@dataclass(frozen=True)
class FieldColumn(Column):
    """The column of a custom field. `tag` finds its cell's digest in a `row_id`."""

    tag: str = ""


def column_of(field: FieldDefinition) -> FieldColumn:
    """Return the field's column. The services take its value under that column's name, beside the built-in ones."""
    kind = _KINDS.get(field.type) or _OneOf(tuple(Option(each, verbatim(each)) for each in field.choices))
    name = f"{field.of}_{field.parameter}"
    return FieldColumn(name, verbatim(field.heading), kind, whole_header=True, en=fold(field.heading))


def type_of(column: FieldColumn) -> str:
    return next((name for name, kind in _KINDS.items() if kind is column.kind), "choice")


def is_custom(name: str, of: str = "") -> bool:
    """Tell whether a column's name is that of a custom field: of any, or of one of a `station` or a `meter`."""
    return name.startswith(f"{of}_cf_" if of else ("station_cf_", "meter_cf_"))


def custom_among(names: Iterable[str], of: str = "") -> list[str]:
    return [name for name in names if is_custom(name, of)]


def check_field_name(name: str, built_in: Table) -> None:
    """Refuse a name that a file's header could not tell from a column of `built_in`."""
    if not fold(name):
        raise Refused.because(say("A name needs a letter or a digit."), "name")
    if column_for(name, built_in) or fold(name) == fold("row_id"):
        raise Refused.because(say("“{name}” means a built-in column. Choose another name.", name=name), "name")


def check_choices(field_type: str, text: str) -> None:
    choices = text.splitlines()
    if field_type != "choice" and choices:
        raise Refused.because(say("Only a field of the type choice has choices."), "choices")
    if field_type == "choice" and not 0 < len(choices) <= MOST_CHOICES:
        raise Refused.because(say("Give from 1 to {limit} choices, one per line.", limit=MOST_CHOICES), "choices")
    seen = set()
    for choice in choices:
        if len(choice) > CHOICE_LENGTH:
            message = say("“{value}” is longer than {limit} characters.", value=shorten(choice), limit=CHOICE_LENGTH)
        elif is_sign_for_nothing(choice):
            message = say("“{value}” means an empty cell, so it cannot be a choice.", value=choice)
        elif choice.casefold() in seen:
            message = say("“{value}” is among the choices twice.", value=choice)
        else:
            seen.add(choice.casefold())
            continue
        raise Refused.because(message, "choices")
