"""A bulk format for the inbox's tests: `NUMBERS`, a whole number on each line, and `END`."""

from collections import defaultdict

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from common.faults import Fault, Place
from common.messages import say, verbatim
from core.exchange import leases
from core.exchange.importers import BulkImporter, LoadPreview
from core.exchange.models import InboxFile
from core.scope import current_viewer
from formats.tables.numbers import AMBIGUOUS
from tests import world

SOUND = b"NUMBERS\n1\n2\nEND"


class Killed(BaseException):
    """Out of a worker, it leaves what kill -9 leaves."""


class Numbers:
    """`published` holds who loaded which numbers. `meanwhile` is called with the file after each staged number."""

    def __init__(self):
        self.staged, self.published, self.meanwhile = defaultdict(list), [], lambda file: None
        self.followed, self.decimal = [], None
        self.importer = BulkImporter(
            recognises=lambda source: source.data.startswith(b"NUMBERS"),
            read=lambda source, options: _Content(self, source, options.decimal or self.decimal),
            unstage=lambda file: self.staged.pop(file.pk, None),
            follow_up=lambda: self.followed.append(len(self.published)),
            links=lambda file: [(verbatim("See the numbers"), "/numbers/")],
        )

    def upgrade(self):
        """From now on it reads `1.000`, which it refused."""
        self.decimal = "comma"


class _Content:
    def __init__(self, store, source, decimal):
        _head, *lines = source.data.decode().splitlines()
        self.store, self.whole = store, lines.pop() == "END"
        lines = [line.replace(".", "") if decimal == "comma" else line for line in lines]
        self.numbers = [int(line) for line in lines if line.isdigit()]
        self.faults = [
            Fault(say("No number."), Place(row=row, column="Amount"), code=AMBIGUOUS if "." in line else "1.1.5")
            for row, line in enumerate(lines, 2)
            if not line.isdigit()
        ]

    def preview(self):
        faults, total = self.faults + ([] if self.whole else [Fault(say("Cut short."))]), sum(self.numbers)
        summary = [(verbatim("Sum"), verbatim(str(total)))]
        return LoadPreview(
            "table/hourly", len(self.numbers), faults, not self.whole, total > 0, summary, {"sum": total}
        )

    def stage(self, file, progress):
        for done, number in enumerate(self.numbers, 1):
            self.store.staged[file.pk].append(number)
            progress(done / len(self.numbers))
            self.store.meanwhile(file)

    def publish(self, file):
        self.store.published.append((current_viewer(), self.store.staged.pop(file.pk)))


def post(client, data=SOUND, **options):
    return client.post("/api/v1/files/", {"file": SimpleUploadedFile("n.txt", data), **options}, format="multipart")


def stored(answer):
    return world.find(InboxFile, pk=answer.json()["id"])


def let_leases_lapse():
    InboxFile._base_manager.exclude(leased_until=None).update(leased_until=timezone.now() - leases.LEASE)


def raising(error):
    def meanwhile(file):
        raise error

    return meanwhile
