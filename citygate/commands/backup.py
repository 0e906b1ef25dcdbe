import signal
from argparse import ArgumentParser, Namespace
from pathlib import Path

from citygate.archive import database
from citygate.commands.output import tell, writing

INCOMPLETE = 1


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("path", type=Path, metavar="FILE", help="the archive to write, such as citygate.zip")
    parser.epilog = "Exits with 1 if the archive is written, but a stored file is missing or damaged."


def run(options: Namespace) -> int:
    path: Path = options.path
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the draft is removed
    with database.without_migrating(create=False), writing(path):
        from citygate.archive.container import stated_checksum
        from citygate.archive.saving import save

        manifest = save(path)
        with path.open("rb") as file:
            checksum = stated_checksum(file)
    tell(f"{manifest.rows:,} rows and {len(manifest.files):,} stored files are written to {path}.")
    tell("It holds secrets, such as password hashes, and every party’s data. Guard it as you do the database.")
    tell("Only authenticator keys and waiting passwords, codes and links are encrypted, with the secret key.")
    tell(
        "That key is not in the archive. Keep a copy elsewhere: CITYGATE_SECRET_KEY, or secret-key in the data folder."
    )
    for sha256 in manifest.missing_files:
        tell(f"The stored file {sha256} is missing, damaged or unreadable, and is not in the archive.")
    print(f"The archive’s checksum, to note down elsewhere: {checksum}")
    return INCOMPLETE if manifest.missing_files else 0
