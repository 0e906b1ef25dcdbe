"""The optional columns of a series check: counter readings, times and conditions."""

from decimal import Decimal

from common.messages import Message, say
from compliance.columns.gas import GAS, METHOD
from formats.tables.kinds import Number, Text, YesNo
from formats.tables.moments import Moment
from formats.tables.schema import Column

_LABELS = {
    "index_start_a": say("Index A, start"),
    "index_end_a": say("Index A, end"),
    "unconverted_start_a": say("Unconverted A, start"),
    "unconverted_end_a": say("Unconverted A, end"),
    "converted_start_a": say("Converted A, start"),
    "converted_end_a": say("Converted A, end"),
    "index_start_b": say("Index B, start"),
    "index_end_b": say("Index B, end"),
    "unconverted_start_b": say("Unconverted B, start"),
    "unconverted_end_b": say("Unconverted B, end"),
    "converted_start_b": say("Converted B, start"),
    "converted_end_b": say("Converted B, end"),
}
_DUTCH = {"index": "Index", "unconverted": "Niet herleid", "converted": "Herleid", "start": "begin", "end": "einde"}
_FRENCH = {"index": "Index", "unconverted": "Non converti", "converted": "Converti", "start": "début", "end": "fin"}
_ROLLOVER = say("Yes if one of its counters went past its highest value and started again from zero.")


def _counter(name: str) -> Column:
    counter, end, side = name.split("_")
    nl, fr = (f"{words[counter]} {side.upper()} {words[end]}" for words in (_DUTCH, _FRENCH))
    unit = "m³(n)" if counter == "converted" else "m³"
    return Column(name, _LABELS[name], Number(6, 0, 10**12), unit=unit, nl=nl, fr=fr)


COUNTERS = {
    side: (
        *(_counter(name) for name in _LABELS if name.endswith(side)),
        Column(
            f"rollover_{side}",
            label,
            YesNo(),
            help=_ROLLOVER,
            nl=f"Nuldoorgang {side.upper()}",
            fr=f"Passage à zéro {side.upper()}",
        ),
    )
    for side, label in (("a", say("Rollover A")), ("b", say("Rollover B")))
}
CONDITIONS = (
    Column("started_at", say("Start of the run"), Moment(), nl="Begintijd", fr="Heure de début"),
    Column("ended_at", say("End of the run"), Moment(), nl="Eindtijd", fr="Heure de fin"),
    Column(
        "pressure",
        say("Absolute pressure"),
        Number(4, Decimal("0.9"), 250),
        unit="bar",
        exact_unit="bar(a)",
        nl="Absolute druk",
        fr="Pression absolue",
    ),
    Column("temperature", say("Temperature"), Number(2, -40, 80), unit="°C", nl="Temperatuur", fr="Température"),
    Column("flow", say("Flow"), Number(3, 0, 10**7), unit="m³/h", nl="Debiet", fr="Débit"),
    Column(
        "resolution",
        say("Resolution of the counters"),
        Number(6, Decimal("0.000001"), 1_000),
        unit="m³",
        help=say("Their smallest step. If empty, the last decimal that was read."),
        nl="Resolutie",
        fr="Résolution",
    ),
    Column("attended", say("Who attended"), Text(300), nl="Aanwezigen", fr="Personnes présentes"),
)


def _of_line(side: str, pressure: Message, temperature: Message) -> tuple[Column, Column]:
    name = side.upper()
    return (
        Column(
            f"pressure_{side}",
            pressure,
            Number(5, 0, 250),
            unit="bar",
            exact_unit="bar(a)",
            nl=f"Druk {name}",
            fr=f"Pression {name}",
        ),
        Column(
            f"temperature_{side}",
            temperature,
            Number(3, -40, 80),
            unit="°C",
            nl=f"Temperatuur {name}",
            fr=f"Température {name}",
        ),
    )


LINE_CONDITIONS = (
    *_of_line("a", say("Pressure A"), say("Temperature A")),
    *_of_line("b", say("Pressure B"), say("Temperature B")),
    Column(
        "air_pressure",
        say("Air pressure"),
        Number(5, Decimal("0.85"), Decimal("1.1")),
        unit="bar",
        exact_unit="bar(a)",
        help=say("Only if the two pressures are gauge pressures. Otherwise they are absolute."),
        nl="Luchtdruk",
        fr="Pression atmosphérique",
    ),
)
GAS_USED = (
    METHOD.but(
        name="gas_method",
        required=False,
        help=say("Leave this and the composition empty for the station’s gas on that day."),
        nl="Rekenmethode gas",
        fr="Méthode de calcul du gaz",
    ),
    GAS.but(name="gas_composition", required=False, en="", nl="Gassamenstelling", fr="Composition du gaz"),
)
MEASUREMENT = (*CONDITIONS, *COUNTERS["a"], *COUNTERS["b"], *LINE_CONDITIONS, *GAS_USED)
