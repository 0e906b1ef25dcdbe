"""Reads a Digital Calibration Certificate: PTB's XML, version 3, with its quantities in D-SI."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal, InvalidOperation
from typing import TypeAlias

from lxml import etree

from common.faults import BadValue
from common.messages import say
from common.text import shorten, tidy

Element: TypeAlias = etree._Element

AS_FOUND, AS_LEFT = "as_found", "as_left"
MOST_QUANTITIES, MOST_VALUES = 500, 1_000

_NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
_STAGES = {"beforeAdjustment": AS_FOUND, "beforeRepair": AS_FOUND, "afterAdjustment": AS_LEFT, "afterRepair": AS_LEFT}
_RESULTS = "dcc:measurementResults/dcc:measurementResult/dcc:results/dcc:result"
_QUANTITIES = "dcc:data//dcc:quantity[not(ancestor::dcc:measurementMetaData or ancestor::dcc:influenceCondition)]"


@dataclass(frozen=True, slots=True)
class Series:
    """Values in one unit. `uncertainties` are scaled to k = 2: one for each value, or none."""

    unit: str
    values: list[Decimal]
    uncertainties: list[Decimal]


@dataclass(frozen=True, slots=True)
class Quantity:
    """A column of a result. `roles` are its `refType`s, and `series` give it in each unit that the file has."""

    name: str
    roles: frozenset[str]
    series: list[Series]


@dataclass(frozen=True, slots=True)
class Result:
    """A table of results. `stage` is empty unless the file says that it is from before or after an adjustment.

    `items` are the identifications of the items that it refers to, if it refers to any.
    """

    name: str
    stage: str
    items: tuple[str, ...]
    quantities: list[Quantity]


@dataclass(frozen=True, slots=True)
class Certificate:
    """`items` are the identifications of what was calibrated, and `equipment` those of each standard that was used."""

    number: str
    performed_on: date | None
    laboratory: str
    items: list[str]
    item_count: int
    equipment: list[list[str]]
    conformity: str
    recalibrate_by: date | None
    results: list[Result]


def is_certificate(data: bytes) -> bool:
    with suppress(BadValue):
        return _root(data) is not None
    return False


def read(data: bytes) -> Certificate:
    """Raises `BadValue` for a file that is no such certificate. Its signature, if any, is not checked."""
    root = _root(data)
    about = "dcc:administrativeData/"
    statements = f"{about}dcc:statements/dcc:statement"
    if len(_all(root, f"{_RESULTS}/{_QUANTITIES}")) > MOST_QUANTITIES:
        raise BadValue(say("The certificate has more than {limit} quantities.", limit=MOST_QUANTITIES))
    conformity = set(_texts(root, f"{statements}/dcc:conformity"))
    items = _all(root, f"{about}dcc:items/dcc:item")
    by_id = {each.get("id", ""): _identifications(each) or [_name(each)] for each in items}
    return Certificate(
        number=_text(root, f"{about}dcc:coreData/dcc:uniqueIdentifier"),
        performed_on=_date(_text(root, f"{about}dcc:coreData/dcc:endPerformanceDate")),
        laboratory=_name(root, f"{about}dcc:calibrationLaboratory/dcc:contact/"),
        items=[name for each in items for name in _identifications(each)],
        item_count=len(items),
        equipment=[
            _identifications(each) or [_name(each)]
            for each in _all(root, ".//dcc:measuringEquipment")[:MOST_QUANTITIES]
        ],
        conformity=conformity.pop() if len(conformity) == 1 else "",
        recalibrate_by=_date(_text(root, f"{statements}[contains(@refType, 'basic_recalibration')]/dcc:date")),
        results=[table for result in _all(root, _RESULTS) for table in _tables(result, by_id)],
    )


def _root(data: bytes) -> Element:
    try:
        root = etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True))
    except etree.XMLSyntaxError as error:
        raise BadValue(say("This is not well-formed XML: {cause}", cause=shorten(tidy(error.msg or ""), 200))) from None
    if root.getroottree().docinfo.doctype:
        raise BadValue(say("A document type or an entity is not allowed here."))
    if root.tag != etree.QName(_NAMESPACES["dcc"], "digitalCalibrationCertificate").text:
        raise BadValue(say("This XML file is not a Digital Calibration Certificate."))
    return root


def _identifications(element: Element) -> list[str]:
    return _texts(element, "dcc:identifications/dcc:identification/dcc:value")


def _tables(result: Element, items: dict[str, list[str]]) -> Iterator[Result]:
    tables = defaultdict(list)
    for each in _all(result, _QUANTITIES):
        numbers = _all(each, "si:real | si:realListXMLList | si:hybrid/si:real | si:hybrid/si:realListXMLList")
        series = list(filter(None, map(_series, numbers)))
        quantity = Quantity(_name(each), frozenset(each.get("refType", "").split()), series)
        tables[_stage(each), _referred_to(each, items)].append(quantity)
    return (Result(_name(result), stage, names, quantities) for (stage, names), quantities in tables.items())


def _referred_to(quantity: Element, items: dict[str, list[str]]) -> tuple[str, ...]:
    for element in (quantity, *quantity.iterancestors()):
        if ids := items.keys() & element.get("refId", "").split():
            return tuple(name for each in sorted(ids) for name in items[each])
    return ()


def _stage(quantity: Element) -> str:
    for element in (quantity, *quantity.iterancestors()):
        if statuses := _texts(element, "dcc:influenceConditions/dcc:influenceCondition/dcc:status"):
            stages = {_STAGES.get(each, "") for each in statuses}
            return stages.pop() if len(stages) == 1 else ""
    return ""


def _series(element: Element) -> Series | None:
    def words(*paths: str) -> list[str]:
        return _text(element, " | ".join(paths)).split()

    values, units = _numbers(words("si:value", "si:valueXMLList")), set(words("si:unit", "si:unitXMLList"))
    if not values or len(units) != 1:
        return None
    stated = _numbers(
        words(*(f".//si:{name}{end}" for name in ("uncertainty", "valueExpandedMU") for end in ("", "XMLList")))
    )
    coverage = _numbers(words(".//si:coverageFactor", ".//si:coverageFactorXMLList"))
    # A list with one entry holds for all values.
    stated, coverage = (each * len(values) if len(each) == 1 else each for each in (stated, coverage))
    usable = len(stated) == len(coverage) == len(values) and min(coverage) >= 1 and min(stated) >= 0
    return Series(units.pop(), values, [2 * u / k for u, k in zip(stated, coverage, strict=True)] if usable else [])


def _numbers(texts: list[str]) -> list[Decimal]:
    """Return the numbers, or none unless every one is a finite number of a plausible size."""
    if len(texts) > MOST_VALUES:
        raise BadValue(say("A quantity has more than {limit} values.", limit=MOST_VALUES))
    try:
        numbers = [Decimal(text) for text in texts]
    except InvalidOperation:
        return []
    return numbers if all(each.is_finite() and abs(each.adjusted()) < 20 for each in numbers) else []


def _date(text: str) -> date | None:
    with suppress(ValueError):
        return date.fromisoformat(text[:10])
    return None


def _name(element: Element, path: str = "") -> str:
    content = f"{path}dcc:name/dcc:content"
    return shorten(_text(element, f"{content}[@lang='en']") or _text(element, content), 100)


def _all(element: Element, path: str) -> list[Element]:
    return list(element.xpath(path, namespaces=_NAMESPACES))


def _texts(element: Element, path: str) -> list[str]:
    return [text for each in _all(element, path) if (text := tidy(each.text or ""))]


def _text(element: Element, path: str) -> str:
    return next(iter(_texts(element, path)), "")
