from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

from citygate.archive import database
from citygate.commands import verify
from citygate.commands.output import tell
from common.faults import Refused
from common.messages import say


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("path", type=Path, metavar="FILE", help="an archive of `citygate backup`")
    parser.add_argument("--checksum", help="as `backup` printed it; any other archive is refused")
    parser.epilog = "The database must be empty. Exits with 1 if all is restored, but `verify` finds a difference."


def run(options: Namespace) -> int:
    path: Path = options.path
    with database.without_migrating():
        from citygate.archive import container
        from citygate.archive.restoring import restore
        from core.audit.heads import start_from

        try:
            with path.open("rb") as file:
                if options.checksum is not None and options.checksum.strip().lower() != container.stated_checksum(file):
                    raise Refused.because(say("The archive does not have the checksum that you gave."), file=str(path))
                with container.opened(file) as (archive, manifest):
                    fallback = restore(archive, manifest)
        except OSError as error:
            message = say("Nothing was restored: {cause}.", cause=error.strerror or str(error))
            raise Refused.because(message, file=str(error.filename or "")) from None
        tell(f"{manifest.rows:,} rows and {len(manifest.files):,} stored files are restored, as of {manifest.made_at}.")
        if fallback:
            tell("The archive was made with another secret key, so the secrets in it cannot be read.")
            tell(f"Users whose authenticator app gives way to SMS, and who are told so: {fallback.apps:,}.")
            tell(f"Users whose password had not been sent yet, and who get a new one: {fallback.passwords:,}.")
            tell("To keep them as they were, restore into a new database with that key in CITYGATE_SECRET_KEY.")
        for head in start_from(manifest.audit_heads):
            tell(f"This data folder had seen audit entries that the archive does not hold, up to {head}.")
        for note in _unfinished_work():
            tell(note)
    return verify.check()


def _unfinished_work() -> Iterator[str]:
    from core.exchange.models import BUSY, InboxFile
    from core.notifications.models import Outgoing

    if messages := Outgoing.objects.exclude(due_at=None).count():
        yield f"Messages that a worker will send, though they may have left since the backup: {messages:,}."
    if files := InboxFile.objects.filter(status__in=BUSY).count():
        yield f"Files that a worker will read again from their start: {files:,}."
