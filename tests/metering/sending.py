"""Readings sent through the importer as a party's engineer, without a file format or the inbox."""

from contextlib import contextmanager
from datetime import date
from decimal import Decimal

import numpy as np
from django.db import transaction

from common.gas_time import GAS
from core.exchange.models import InboxFile
from core.scope import acting_as, unscoped
from formats.readings import MISSING, Block, PointName, Readings, Status, Unit
from metering.loading.content import MeteringFile
from metering.spans import Span
from metering.station_values import read_stations
from stations.models import Station
from tests import world

DAY = "2026-10-23"
EAN_101 = "200000001000000012"


def row(values, day=DAY, status=Status.VALIDATED, clock=GAS, register="", **name):
    """A block of one row: the first volumes of a day."""
    array = np.full((1, clock.slots), MISSING)
    array[0, : len(values)] = [MISSING if each is None else int(Decimal(each) * 100) for each in values]
    return Block(
        clock,
        [PointName(**name)],
        [register],
        np.array([date.fromisoformat(day).toordinal()]),
        np.array([9]),
        {Unit.D90: array},
        {Unit.D90: 2},
        np.full(array.shape, status, np.uint8),
        np.zeros(array.shape, "S2"),
    )


@contextmanager
def sending(party, *blocks, **header):
    """The file's content, and its row in the inbox."""
    viewer = world.user(party).viewer()
    with acting_as(viewer):
        fields = {"name": f"{party.lower()}.txt", "sha256": "0" * 64, "size": 0, "status": "loaded", "report": {}}
        file = InboxFile.objects.create(party_id=viewer.party_id, **fields)
        yield MeteringFile(Readings("mia/INFEEDGCV", len(blocks), list(blocks), **header), file.name), file


def foresee(party, *blocks, **header):
    with sending(party, *blocks, **header) as (content, _file):
        return content.preview()


def send(party, *blocks, **header):
    with sending(party, *blocks, **header) as (content, file):
        preview = content.preview()
        content.stage(file, lambda share: None)
        with transaction.atomic():
            content.publish(file)
    return preview


def volumes(code, hours=3, day=DAY):
    """A station's first hours, as they hold."""
    with unscoped():
        station, day = Station.objects.get(code=code).pk, date.fromisoformat(day)
        values = read_stations([station], Span(day, day))
    flow = values.total(values.rows_of(station), Unit.D90)
    return [None if value == MISSING else value / 1_000_000 for value in flow.values[:hours]]
