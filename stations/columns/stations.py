"""The columns of stations, their changes over time and their annual volumes."""

from common.messages import say
from core.parties.columns import DSO_COLUMN, SIDE
from formats.tables.identifiers import Gs1, Identifier, StationCode
from formats.tables.kinds import Choice, Date, Number, Option, Text, Whole, Year, YesNo
from formats.tables.month_sets import MonthSet
from formats.tables.schema import Column, Table

# The station's columns that `changes` can replace from a day on.
TIMED = ("dso", "series", "operator", "metering_owner")
# What a change can say. The GOS stands apart: the rules do not read it, and a station can come to have none.
CHANGED = (*TIMED, "gos", "leaves_gos")

STATION_KIND = Choice(
    (
        Option("OS", say("Receiving station"), "ontvangstation|station de réception"),
        Option("HS", say("Auxiliary station"), "auxiliary|hulpstation|station auxiliaire"),
        Option("NV", say("Emergency link"), "noodverbinding|liaison de secours"),
    )
)
GAS_TYPE = Choice(
    (
        Option("H", say("H gas"), "hoogcalorisch|rijk|gaz H|riche"),
        Option("L", say("L gas"), "laagcalorisch|arm|gaz L|pauvre"),
    )
)
_PRESSURE = Number(3, 0, 250)

STATION = Column(
    "station",
    say("Station"),
    StationCode(),
    required=True,
    help=say("The delivery point number."),
    en="delivery point|delivery point number|station code|station number|station no",
    nl="Leveringspunt|ontvangstation|stationsnummer|nummer leveringspunt",
    fr="Point de fourniture|point de livraison|numéro de station",
)
SERIES = Column(
    "series",
    say("Series set-up"),
    YesNo(),
    required=True,
    help=say("Whether the station’s meters can be put in series."),
    en="series set-up",
    nl="Serieschakeling|serie",
    fr="Mise en série",
)
OPERATOR = Column(
    "operator", say("Operator"), SIDE, nl="Beheerder|uitbater|exploitant|uitbating", fr="Exploitant|opérateur"
)
METERING_OWNER = Column(
    "metering_owner",
    say("Owner of the metering"),
    SIDE,
    en="metering",
    nl="Telling|eigenaar telling",
    fr="Comptage|propriétaire comptage|propriétaire du comptage",
)
EXTERNAL_ID = Column(
    "external_id",
    say("External id"),
    Identifier(),
    help=say("Its number in another system, such as an asset number."),
    en="asset number|asset id",
    nl="Externe id|assetnummer|activanummer",
    fr="Identifiant externe|numéro d’actif",
)
STATIONS = Table(
    "stations",
    say("Stations"),
    (
        STATION,
        Column(
            "name",
            say("Name"),
            Text(),
            en="station name|injection point",
            nl="Naam|injectiepunt|stationsnaam",
            fr="Nom|point d’injection",
        ),
        DSO_COLUMN,
        SERIES,
        Column(
            "kind",
            say("Kind of station"),
            STATION_KIND,
            en="station kind",
            nl="Soort station|soort",
            fr="Type de station",
        ),
        Column("node", say("Node"), Identifier(40), nl="Knooppunt", fr="Nœud"),
        Column("ean", say("EAN"), Gs1(), en="station EAN|EAN code", nl="EAN", fr="EAN|code EAN"),
        Column(
            "gos",
            say("Aggregated station (GOS)"),
            Text(),
            en="aggregated station|ARS",
            nl="GOS|geaggregeerd ontvangstation",
            fr="SRA|station de réception agrégée",
        ),
        Column("gos_ean", say("EAN of the GOS"), Gs1(), nl="EAN GOS", fr="EAN SRA"),
        Column("capacity", say("Capacity"), Whole(0, 100_000_000), unit="m³(n)/h", nl="Capaciteit", fr="Capacité"),
        Column("sector", say("Sector"), Text(), nl="Sector", fr="Secteur"),
        Column("gas_type", say("Gas type"), GAS_TYPE, nl="Gastype|gassoort", fr="Type de gaz"),
        Column(
            "pressure_max",
            say("Maximum pressure"),
            _PRESSURE,
            unit="bar",
            en="Pmax|max pressure|maximum pressure",
            nl="Druk max|max druk|maximumdruk|maximale druk",
            fr="Pression max|pression maximale",
        ),
        Column(
            "pressure_min",
            say("Minimum pressure"),
            _PRESSURE,
            unit="bar",
            en="Pmin|min pressure|minimum pressure",
            nl="Druk min|min druk|minimumdruk|minimale druk",
            fr="Pression min|pression minimale",
        ),
        OPERATOR,
        METERING_OWNER,
        Column(
            "regulation_owner",
            say("Owner of the regulation"),
            SIDE,
            en="regulation",
            nl="Ontspanning|eigenaar ontspanning",
            fr="Détente|propriétaire détente",
        ),
        Column(
            "odorisation_owner",
            say("Owner of the odorisation"),
            SIDE,
            en="odorization|odorization owner",
            nl="Odorisatie|eigenaar odorisatie",
            fr="Odorisation|propriétaire odorisation",
        ),
        Column("diameter", say("Diameter"), Whole(1, 5_000), unit="mm", nl="Diameter", fr="Diamètre"),
        Column("main_valve", say("Main valve"), Text(), nl="Hoofdafsluiter|hoofdafsluiters", fr="Vanne principale"),
        Column("drawing", say("Drawing"), Text(), nl="Schema|tekening|nummer van schema", fr="Schéma|plan"),
        Column(
            "latitude", say("Latitude"), Number(7, -90, 90, rounds=True), en="lat", nl="Breedtegraad", fr="Latitude"
        ),
        Column(
            "longitude",
            say("Longitude"),
            Number(7, -180, 180, rounds=True),
            en="lon|lng",
            nl="Lengtegraad",
            fr="Longitude",
        ),
        Column(
            "closed_on",
            say("Closed on"),
            Date(any_time=True, is_end=True),
            en="closed|closing date",
            nl="Sluitingsdatum|gesloten op|buiten dienst op",
            fr="Date de fermeture|fermé le|fermée le",
        ),
        Column(
            "remarks",
            say("Remarks"),
            Text(2_000, multiline=True),
            en="remark|notes|comments",
            nl="Opmerkingen|opmerking",
            fr="Remarques|remarque|commentaires",
        ),
        Column("address", say("Address"), Text(200), en="street address", nl="Adres", fr="Adresse"),
        Column("region", say("Region"), Text(), nl="Regio", fr="Région"),
        EXTERNAL_ID,
        Column(
            "check_months",
            say("Months for a series check"),
            MonthSet(),
            help=say("Only if there is too little flow in other months. For example Oct-Mar, or 1, 2, 12."),
            en="months for a series check",
            nl="Maanden serieschakeling|controlemaanden|maanden voor een serieschakeling",
            fr="Mois de mise en série|mois de contrôle|mois pour une mise en série",
        ),
    ),
    en="station|receiving stations",
    nl="Stations|ontvangstations|leveringspunten",
    fr="Stations|stations de réception|points de fourniture",
)

CHANGES = Table(
    "changes",
    say("Changes over time"),
    (
        STATION,
        Column(
            "from",
            say("From"),
            Date(any_time=True),
            required=True,
            en="since",
            nl="Vanaf|van|sinds",
            fr="À partir du|depuis|à partir de|dès",
        ),
        DSO_COLUMN.but(required=False),
        SERIES.but(required=False),
        OPERATOR,
        METERING_OWNER,
        STATIONS["gos"],
        STATIONS["gos_ean"],
        Column(
            "leaves_gos",
            say("Leaves its GOS"),
            YesNo(),
            help=say("Yes if the station is in no GOS from that day on."),
            en="leaves its GOS",
            nl="Verlaat GOS|verlaat zijn GOS",
            fr="Quitte la SRA|quitte sa SRA",
        ),
    ),
    en="change",
    nl="Wijzigingen|wijziging",
    fr="Modifications|changements",
)

VOLUME = Column(
    "volume",
    say("Annual volume"),
    Whole(0, 10**11, round_up_from=10_000),
    required=True,
    unit="m³(n)",
    en="annual volume|yearly volume",
    nl="Jaarvolume",
    fr="Volume annuel",
)
ANNUAL_VOLUME = VOLUME.but(
    name="annual_volume", label=say("Last year’s volume"), required=False, en="volume|yearly volume"
)
VOLUMES = Table(
    "volumes",
    say("Annual volumes"),
    (STATION, Column("year", say("Year"), Year(), required=True, nl="Jaar", fr="Année|an"), VOLUME),
    en="annual volumes",
    nl="Volumes|jaarvolumes",
    fr="Volumes|volumes annuels",
)
