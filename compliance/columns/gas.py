"""The columns that describe a gas."""

from decimal import Decimal

from common.messages import Message, say
from formats.tables.kinds import Choice, Number, Option
from formats.tables.named_numbers import NamedNumbers
from formats.tables.schema import Column, Table
from stations.columns import CHANGES, STATION


def _component(name: str, label: Message, spellings: str) -> Column:
    return Column(name, label, Number(6, 0, 100, rounds=True, percentage=True), unit="%", en=spellings)


# The components have the names that pyaga8 gives them.
_AMOUNTS = (
    Column(
        "calorific_value",
        say("Gross calorific value"),
        Number(6, 0, 100, rounds=True),
        en="gross calorific value|Hs|calorische bovenwaarde|pouvoir calorifique supérieur|PCS",
    ),
    Column(
        "relative_density",
        say("Relative density"),
        Number(6, 0, 100, rounds=True),
        en="relatieve dichtheid|densité relative",
    ),
    _component("methane", say("Methane"), "CH4|C1|methaan"),
    _component("nitrogen", say("Nitrogen"), "N2|stikstof|azote"),
    _component("carbon_dioxide", say("Carbon dioxide"), "CO2|koolstofdioxide|kooldioxide|dioxyde de carbone"),
    _component("ethane", say("Ethane"), "C2H6|C2|ethaan"),
    _component("propane", say("Propane"), "C3H8|C3|propaan"),
    _component("isobutane", say("Isobutane"), "i-C4H10|iC4|i-butane|isobutaan|i-butaan"),
    _component("n_butane", say("n-Butane"), "n-C4H10|nC4|n-butaan"),
    _component("isopentane", say("Isopentane"), "i-C5H12|iC5|i-pentane|isopentaan|i-pentaan"),
    _component("n_pentane", say("n-Pentane"), "n-C5H12|nC5|n-pentaan"),
    _component("hexane", say("Hexane"), "C6H14|C6|nC6|n-hexane|hexaan"),
    _component("heptane", say("Heptane"), "C7H16|C7|nC7|n-heptane|heptaan"),
    _component("octane", say("Octane"), "C8H18|C8|nC8|n-octane|octaan"),
    _component("nonane", say("Nonane"), "C9H20|C9|nC9|n-nonane|nonaan"),
    _component("decane", say("Decane"), "C10H22|C10|nC10|n-decane|decaan"),
    _component("hydrogen", say("Hydrogen"), "H2|waterstof|hydrogène"),
    _component("oxygen", say("Oxygen"), "O2|zuurstof|oxygène"),
    _component("carbon_monoxide", say("Carbon monoxide"), "CO|koolstofmonoxide|monoxyde de carbone"),
    _component("water", say("Water"), "H2O|eau"),
    _component("hydrogen_sulfide", say("Hydrogen sulfide"), "H2S|waterstofsulfide|sulfure d’hydrogène"),
    _component("helium", say("Helium"), "He"),
    _component("argon", say("Argon"), "Ar"),
)
AMOUNTS = NamedNumbers(Table("gas", say("Composition"), _AMOUNTS))
METHODS = Choice(
    (
        Option("aga8", say("AGA8 DETAIL"), "AGA8-92DC|ISO 12213-2"),
        Option("gerg2008", say("GERG-2008"), "ISO 20765-2"),
        Option("sgerg88", say("SGERG-88"), "SGERG|ISO 12213-3"),
    )
)
METHOD = Column("method", say("Calculation method"), METHODS, required=True, nl="Methode", fr="Méthode")
GAS = Column(
    "gas",
    say("Composition"),
    AMOUNTS,
    required=True,
    help=say(
        "A name and a number on each line, such as CH4 96.5, in mol %. For SGERG-88 give Hs in MJ/m³(n), the relative "
        "density, CO2 and H2."
    ),
    en="composition",
    nl="Samenstelling",
    fr="Composition",
)
GAS_QUALITIES = Table(
    "gas_qualities",
    say("Gas quality"),
    (STATION, CHANGES["from"].but(help=None), METHOD, GAS),
    en="gas quality",
    nl="Gaskwaliteit",
    fr="Qualité du gaz",
)
# The conditions at which a conversion factor is asked for. The method has the last word on their range.
PRESSURE = Column(
    "pressure",
    say("Absolute pressure"),
    Number(6, Decimal("0.9"), 999),
    required=True,
    unit="bar",
    exact_unit="bar(a)",
)
TEMPERATURE = Column("temperature", say("Temperature"), Number(6, -273, 999), required=True, unit="°C")
