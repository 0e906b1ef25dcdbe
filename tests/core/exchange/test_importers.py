from dataclasses import replace

from core.exchange.file_types import TYPES
from core.exchange.importers import BatchImporter
from core.hooks import HOOKS
from formats.tables.sources import InputFile
from tests.core.exchange.inbox import press, send


def test_only_the_last_importer_takes_a_file_that_is_of_no_known_kind(db):
    importers = HOOKS["importers"]
    assert [each for each in importers if each.recognises(InputFile("note.txt", b"Hello"))] == importers[-1:]


def test_every_type_that_a_batch_importer_stores_has_a_label():
    stored = {each.type for each in HOOKS["importers"] if isinstance(each, BatchImporter)}
    assert stored - TYPES.keys() == {""}  # a file for a process that is off gets no type


def test_a_preview_is_not_confirmed_by_another_kind_of_importer(noord, numbers):
    file = send(noord, {"spares": "serial,dso\nA,NOORD"})
    HOOKS["importers"].insert(0, replace(numbers.importer, recognises=lambda source: True))
    assert (press(noord, file, "load").status, numbers.published) == ("previewed", [])
    del HOOKS["importers"][0]
    assert press(noord, file, "load").status == "loaded"
