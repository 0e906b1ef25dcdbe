"""Judges how likely a header that the manual does not list is to mean a column."""

import re
from functools import cache, lru_cache

from rapidfuzz import fuzz

from common.text import fold
from formats.tables.schema import Column

# Below this, out of 100, a header is not taken for the column.
LIKELY = 84

# What departments call the columns. These are only ever proposed, since some can mean other things too.
_HINTS = {
    "station": "nr os|os|nr station|station id|code station|code|nr|id|post|nr post|poste|nr poste|code poste|cabine"
    "|nr cabine|site|site id|site code|stationscode|city gate|pdl|nr pdf|ref station|ref poste|ref|nr gos",
    "name": "benaming|omschrijving|locatie|plaats|désignation|libellé|dénomination|nom poste|nom station|naam station"
    "|site name|description|location|lieu",
    "dso": "rnb|netbeheer|distributeur|distributor|network operator|grid operator|gestionnaire|intercommunale"
    "|klant|client|customer",
    "series": "serie mogelijk|in serie|serieschakeling mogelijk|serie opstelling|série possible|mise série possible"
    "|montage série|series possible|in series|series capable",
    "address": "straat|rue|street|ligging",
    "region": "zone|district|gebied|area|provincie|province",
    "check_months": "testmaanden|meetmaanden|maanden serietest|test months|mois essai|mois essai série",
    "external_id": "sap|sap fl|sap nr|sap id|functional location|functieplaats|poste technique|asset|maximo|gmao"
    "|nr gmao|code gmao|ref gmao|inventarisnummer|nr inventaire",
    "meter_external_id": "equipment|sap equipment|equipment nr|équipement|nr équipement|asset|inventarisnummer"
    "|nr inventaire",
    "operator": "uitbating door|operated by|exploité par|exploitation",
    "metering_owner": "eigenaar|eigendom|eigenaar meting|eigendom telling|owner|meter owner|metering owned by"
    "|propriétaire|propriété|propriété comptage|propriétaire compteur",
    "capacity": "debiet max|débit max|max flow",
    "closed_on": "buiten dienst|uit dienst|hors service|fermeture|decommissioned",
    "remarks": "commentaar|nota|notities|observations|commentaire|comment|note",
    "annual_volume": "jaarverbruik|verbruik|afname|afzet|jaarafzet|jaarafname|doorzet|consommation"
    "|consommation annuelle|transit|throughput|consumption|offtake|volume an|volume jaar",
    "line": "straat|straat nr|meetstraat|rampe|nr rampe|nr ligne|nr lijn|stream|run|meter run|line nr",
    "serial": "sn|s n|nr teller|teller|nr meter|fabrieksnummer|matricule|nr compteur|nr fabrication|meter id"
    "|serienummer teller|série compteur|nr série",
    "installed_on": "plaatsing|in dienst|indienstname|indienststelling|jaar plaatsing|montage|pose|posé|année pose"
    "|mise service|installation|install date|commissioned|in service since|fitted",
    "removed_on": "wegname|demontage|dépose|retrait|removal",
    "make": "constructeur|leverancier|maker|vendor",
    "model": "type|type teller|type compteur|meter type",
    "technology": "principe|soort teller|principle",
    "size": "g waarde|g maat|g size|g",
    "year_built": "fabricagejaar|fabrication|millésime|build year",
    "last_control": "laatste ijking|ijking|ijkdatum|geijkt|laatste kalibratie|kalibratie|keuring|laatste keuring"
    "|controle|dernier étalonnage|étalonnage|dernière vérification|vérification|dernière intervention|contrôle"
    "|last calibration|calibration|calibrated|last verification|control",
    "last_control_kind": "soort ijking|type ijking|aard|aard controle|nature|nature contrôle|nature intervention"
    "|type étalonnage|type vérification|type intervention|calibration type|type work",
    "last_revision": "revisie|gereviseerd|révision|révisé|revision|overhaul|overhauled",
    "last_recalibration": "herijking|herijkt|réétalonnage|recalibration",
    "last_series_check": "laatste serietest|serietest|laatste seriecontrole|seriecontrole|seriemeting|test série"
    "|dernier test série|essai série|dernier essai série|dernière comparaison|series test|last series test"
    "|series check|datum serietest|date essai série|date test série|contrôle série"
    "|dernier contrôle série|laatste controle serie",
    "last_series_deviation": "afwijking|afwijking serietest|verschil|écart|écart essai série|différence|deviation"
    "|difference",
    "last_series_verdict": "resultaat|resultaat serietest|uitslag|résultat|résultat essai série|result|verdict",
    "volume": "verbruik|afname|consommation|throughput",
    "date": "uitgevoerd|dag|jour|effectué|done|when",
    "kind": "aard|werk|ingreep|intervention|opération|travaux|work",
    "outcome": "status|statut|état",
    "verdict": "status|statut|état",
    "bench": "labo|laboratorium|laboratoire|laboratory",
}
_NUMBER = {"n", "no", "nr", "num", "nummer", "numero", "number"}
# Words that only say whose column it is: the meter's, or the station's.
_SUBJECTS = {True: {"meter", "teller", "gasmeter", "compteur"}, False: {"station", "os", "poste", "site"}}
_FILLERS = {"de", "du", "des", "d", "l", "la", "le", "en", "van", "der", "op", "of", "the", "on"}
_AHEAD = re.compile(r"volgend|gepland|verval|uiterlijk|next|due\b|planned|expir|prochain|echeance|prevu|limite|avant")
_RESULT = re.compile(r"result(?:aa?t)?|uitslag|outcome|oordeel|verdict|status|statut|etat")
_NOT_MONTHS = re.compile(r"\b(?:jaar|jaren|jr|years?|yrs?|ans?|annees?|dagen|days?|jours?|weken|weeks?|semaines?)\b")
_INSTRUMENT = re.compile(
    r"evhi|\bevc|\bptz|omzetter|herleid|convert|correct(?:eu|o)r|transmit|transmet|chromato|sonde|capteur|sensor"
    r"|toestel|instrument|appareil"
)


def is_about_another_instrument(text: str) -> bool:
    """Tell whether text names a converter or a transmitter, whose serial number and dates are not the meter's."""
    return _INSTRUMENT.search(" ".join(_words(text))) is not None


def is_about_the_future(text: str) -> bool:
    return _AHEAD.search(" ".join(_words(text))) is not None


def is_not_in_months(text: str) -> bool:
    return _NOT_MONTHS.search(" ".join(_words(text))) is not None


def is_about_a_series(text: str) -> bool:
    return any(word.startswith("serie") for word in _words(text))


def is_a_result(text: str) -> bool:
    """Tell whether a header only says how something went, and not what."""
    return _RESULT.fullmatch(" ".join(_words(text))) is not None


def likeness(text: str, column: Column, of_meter: bool) -> float:
    """Return how much a header looks like one of the column's names, from 0 to 100."""
    words = _words(text)
    readings = {words, tuple(word for word in words if word not in _SUBJECTS[of_meter])} - {()}
    names = _names(column.name, column.en, column.nl, column.fr)
    return max((_likeness(each, name) - 3 * (each != words) for each in readings for name in names), default=0)


def mentions(text: str, column: Column) -> bool:
    """Tell whether a title has one of the column's names among its words, in the singular or the plural."""
    words = _words(text)
    names = (name for name in _names(column.name, column.en, column.nl, column.fr) if len("".join(name)) > 4)
    return any(all(any(word.startswith(part) for word in words) for part in name) for name in names)


@lru_cache(maxsize=4096)
def _words(text: str) -> tuple[str, ...]:
    words = (fold(word) for word in re.findall(r"[^\W_]+", text))
    return tuple("nr" if word in _NUMBER else word for word in words if word not in _FILLERS)


@cache
def _names(name: str, *spellings: str) -> tuple[tuple[str, ...], ...]:
    return tuple(filter(None, map(_words, "|".join((name, *spellings, _HINTS.get(name, ""))).split("|"))))


def _likeness(words: tuple[str, ...], name: tuple[str, ...]) -> float:
    if sorted(words) == sorted(name):
        # “Nr” and “code” alone are weaker signs than any longer name.
        return 99 if len("".join(name)) > 4 else 90
    if len(words) == len(name) and all(map(_abbreviates, words, name)):
        return 94
    spelled, wanted = "".join(words), "".join(name)
    is_part = set(name) < set(words) and len(wanted) > 4 and 2 * len(name) >= len(words)
    return max(0.97 * fuzz.ratio(spelled, wanted), LIKELY + 5 * len(name) / len(words) if is_part else 0)


def _abbreviates(word: str, whole: str) -> bool:
    return word == whole or (len(word) > 2 and whole.startswith(word))
