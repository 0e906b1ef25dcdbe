"""The `parties` table, and the columns that name a party. No Django."""

from common.messages import say
from formats.tables.identifiers import Code, EnterpriseNumber, Gs1
from formats.tables.kinds import Choice, Date, Option, Text, Whole
from formats.tables.schema import Column, Table

TSO, DSO = "tso", "dso"
DEFAULT_TSO_CODE = "TSO"

_SIDES = (
    Option(TSO, say("TSO"), "TNB|VNB|GRT|transportnetbeheerder|vervoersnetbeheerder"),
    Option(DSO, say("DSO"), "DNB|GRD|distributienetbeheerder"),
)
PARTY_ROLE = Choice(_SIDES)
# In a file, an owner, operator or payer may also be a party's code or name.
SIDE = Choice(_SIDES, open=True)

LANGUAGE = Choice(
    (
        Option("en", say("English"), "Engels|anglais"),
        Option("nl", say("Dutch"), "Nederlands|néerlandais|nl-BE"),
        Option("fr", say("French"), "Frans|français|fr-BE"),
    )
)
SERIES_INTERVAL = Choice(
    (
        Option(
            "year", say("At most a year apart"), "jaar|an|année|hoogstens een jaar ertussen|au plus un an d’intervalle"
        ),
        Option(
            "calendar_year",
            say("Once in each calendar year"),
            "kalenderjaar|année civile|eenmaal per kalenderjaar|une fois par année civile",
        ),
    )
)


DSO_COLUMN = Column(
    "dso",
    say("DSO"),
    Text(),
    required=True,
    help=say("The code or the name of the distribution operator."),
    en="distribution operator",
    nl="DNB|netbeheerder|distributienetbeheerder",
    fr="GRD|gestionnaire de réseau|gestionnaire de réseau de distribution",
)

AGREEMENT_COLUMNS = (
    Column("agreement", say("Agreement reference"), Text(), nl="Overeenkomst", fr="Convention|accord"),
    Column(
        "series_interval",
        say("Interval between series checks"),
        SERIES_INTERVAL,
        nl="Interval serieschakeling",
        fr="Intervalle de mise en série",
    ),
    Column(
        "corrective_days",
        say("Days for corrective work"),
        Whole(1, 3650),
        nl="Dagen voor herstel",
        fr="Jours pour correction",
    ),
)
# No rule uses these dates, so they are not in the register's file.
AGREEMENT_DATES = (
    Column("signed_on", say("Signed on"), Date()),
    Column("in_force_on", say("In force from"), Date()),
    Column("ended_on", say("Ended on"), Date(), help=say("The first day on which it no longer holds.")),
)

PARTIES = Table(
    "parties",
    say("Parties"),
    (
        Column("code", say("Code"), Code(), required=True, nl="Code", fr="Code"),
        Column("name", say("Name"), Text(), required=True, nl="Naam", fr="Nom"),
        Column("role", say("Role"), PARTY_ROLE, required=True, nl="Rol", fr="Rôle"),
        Column("gln", say("GLN"), Gs1(size=13), nl="GLN|EAN-GLN", fr="GLN"),
        Column(
            "enterprise_number",
            say("Enterprise number"),
            EnterpriseNumber(),
            nl="Ondernemingsnummer|KBO-nummer",
            fr="Numéro d’entreprise|numéro BCE",
        ),
        Column("language", say("Language"), LANGUAGE, nl="Taal", fr="Langue"),
        *AGREEMENT_COLUMNS,
    ),
    en="party",
    nl="Partijen|partij|netbeheerders",
    fr="Parties|partie",
)
