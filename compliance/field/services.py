"""Stores what a phone sends: once, through the portal's own services, and with its photos or not at all."""

from datetime import date
from functools import partial

from django.db.models import F, Q
from django.utils import timezone

from common.faults import Refused
from common.messages import Message, say
from compliance.field import forms
from compliance.field.entries import Entry
from compliance.field.models import Delivery
from compliance.field.swap_report import swap_report
from compliance.instruments.services import placements
from compliance.instruments.services.tests import record_test
from compliance.models import InstrumentPlacement, InstrumentTest, SeriesCheck
from compliance.models.signable import COUNTS
from compliance.records.naming import record_url
from compliance.services import swaps
from compliance.services.attachments import attach, attach_signature
from compliance.services.records import record_series_check
from core.ui.i18n import get_translator
from core.writing import Batch
from stations.columns.files import PHOTO, REPORT
from stations.files.services import save_file
from stations.models import Placement, Station
from stations.services.lookups import station_for
from stations.views.shortcuts import station_url

_LATEST_FIRST = (F("removed_on").desc(nulls_first=True), "-pk")


class ArrivedBefore(Refused):
    """The entry was changed on the phone after it had been stored, because the answer never got there."""

    def __init__(self, delivery: Delivery) -> None:
        message = say(
            "An earlier version of this entry did arrive, and is stored. Make your changes to that record, and then "
            "discard this entry."
        )
        super().__init__(Refused.because(message).faults)
        self.page = delivery.page


def deliver(batch: Batch, entry: Entry) -> Delivery:
    batch.require_writer()
    batch.lock(f"delivery:{batch.viewer.user_id}")
    if earlier := Delivery.objects.filter(user=batch.viewer.user_id or 0, key=entry.key).first():
        if earlier.digest != entry.digest:
            raise ArrivedBefore(earlier)
        return earlier
    station = station_for(batch, None, {"station": entry.station})
    if station.current_dso.code != entry.dso and batch.viewer.is_tso:
        message = say("Station {code} now belongs to {dso}.", code=station.code, dso=station.current_dso.name)
        batch.question(message)
    record = _STAGE.get(entry.form, _test)(batch, station, entry)
    if isinstance(record, SeriesCheck | InstrumentTest):
        _add_evidence(batch, record, entry)
    delivery = Delivery(
        user=batch.user(), key=entry.key, digest=entry.digest, at=timezone.now(), form=entry.form, plan_id=entry.plan
    )

    def note() -> None:
        delivery.record_id = record.pk
        delivery.page = record_url(record) if isinstance(record, SeriesCheck | InstrumentTest) else station_url(station)
        delivery.save()

    batch.after_write(note)
    return delivery


def _check(batch: Batch, station: Station, entry: Entry) -> SeriesCheck:
    values = {name: value for name, value in entry.values.items() if value not in (None, "")}
    check = record_series_check(batch, None, values | {"station": station.code})
    pair = [check.meter_a, check.meter_b]
    same_meters = Q(meter_a=None) | Q(meter_a__in=pair, meter_b__in=pair)
    if SeriesCheck.objects.filter(COUNTS, same_meters, station=station, date=check.date).exists():
        batch.question(say("A check of these meters on this day is on record already. Is this another one?"))
    return check


def _test(batch: Batch, station: Station, entry: Entry) -> InstrumentTest:
    test = record_test(batch, None, entry.values | {"instrument": entry.subject})
    if not test.instrument.placements.filter(_stood_on(test.date), station=station).exists():
        batch.question(_not_there(entry, station))
    return test


def _meter_swap(batch: Batch, station: Station, entry: Entry) -> Placement:
    own = Placement.objects.filter(station=station, meter__serial__iexact=entry.subject)
    if (placement := own.order_by(*_LATEST_FIRST).first()) is None:
        raise Refused.because(_not_there(entry, station))
    _file_evidence(batch, station, entry)
    return swaps.stage_swap(batch, placement, entry.values)


def _instrument_swap(batch: Batch, station: Station, entry: Entry) -> InstrumentPlacement:
    own = InstrumentPlacement.objects.filter(station=station, instrument__serial__iexact=entry.subject)
    if (placement := own.order_by(*_LATEST_FIRST).first()) is None:
        raise Refused.because(_not_there(entry, station))
    _file_evidence(batch, station, entry)
    return placements.swap(batch, placement, entry.values)


_STAGE = {forms.CHECK: _check, forms.METER_SWAP: _meter_swap, forms.INSTRUMENT_SWAP: _instrument_swap}


def _add_evidence(batch: Batch, record: SeriesCheck | InstrumentTest, entry: Entry) -> None:
    for photo in entry.photos:
        attach(batch, record, photo)
    if name := entry.values["witness"]:
        signing = partial(attach_signature, saw_these_readings=not entry.changed_after_signing)
        batch.follow_up(signing, record, name, entry.drawing)


def _file_evidence(batch: Batch, station: Station, entry: Entry) -> None:
    """Put a swap's photos and its witness's report with the station's files, because a placement has no attachments."""
    words, new = get_translator(), entry.values.get("serial") or entry.values["instrument"]
    title = words(say("Swap of {old} for {new}", old=entry.subject, new=new))
    files = [(PHOTO, photo) for photo in entry.photos]
    if entry.values["witness"]:
        files.append((REPORT, swap_report(entry, station, title, words)))
    for kind, file in files:
        save_file(batch, None, {"station": station.code, "kind": kind, "title": title[:100], "attachment": file})


def _stood_on(day: date) -> Q:
    return (Q(installed_on=None) | Q(installed_on__lte=day)) & (Q(removed_on=None) | Q(removed_on__gte=day))


def _not_there(entry: Entry, station: Station) -> Message:
    return say(
        "By the register, {serial} did not stand at station {code} on that day.",
        serial=entry.subject,
        code=station.code,
    )
