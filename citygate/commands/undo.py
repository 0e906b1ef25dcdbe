from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

from citygate.cli import REFUSED
from citygate.commands.output import as_json, changes_in_words, write
from citygate.commands.progress import showing_progress
from citygate.commands.startup import database
from common.faults import Refused
from common.memory import without_cycle_collection
from common.messages import PLAIN, say
from common.progress import Step


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("id", type=int, metavar="ID", help="the file's id, which `citygate load` prints")
    parser.add_argument("--dry-run", action="store_true", help="show what would change, and store nothing")
    parser.add_argument("--format", choices=("table", "json"), default="table")


@without_cycle_collection()
def run(options: Namespace) -> int:
    with database(create=False):
        from core.api.viewsets import plain
        from core.exchange.models import InboxFile
        from core.exchange.undo import services
        from core.exchange.undo.preview import describe

        if (file := InboxFile.objects.filter(pk=options.id).first()) is None:
            raise Refused.because(say("There is no file with the id {id}.", id=options.id))
        with showing_progress(file.name, Step.CHECKING):
            outcome = describe(plan := services.plan_for(file), with_effect=options.dry_run)
            if outcome["possible"] and not options.dry_run:
                outcome["status"] = services.undo(plan).status
    outcome = plain(outcome, PLAIN)
    if options.format == "json":
        write(as_json({"dry_run": options.dry_run} | outcome))
    else:
        lines = _changes(outcome) if outcome["possible"] else _blockers(outcome)
        write("".join(f"{line}\n" for line in lines).encode())
    return 0 if outcome["possible"] else REFUSED


def _changes(outcome: dict[str, Any]) -> Iterator[str]:
    from core.audit.display import subject_name

    told = "undone." if outcome["status"] == "undone" else "nothing is stored; undoing would do this:"
    yield f"{outcome['name']}: {told}"
    for group in outcome["records"]:
        yield f"  {subject_name(group['type'], plural=True)}: {group['removed']} removed, {group['restored']} restored"
        yield from (f"    {each['label']}: {changes_in_words(each['changes'])}" for each in group["restorations"])
    yield from (f"  {note}" for note in outcome["notes"])
    for station in outcome["stations"] or ():
        if station["before"] != station["after"]:
            yield f"  Station {station['station']}: {station['before']} → {station['after']}"


def _blockers(outcome: dict[str, Any]) -> Iterator[str]:
    from core.audit.display import subject_name

    yield f"{outcome['name']}: {' '.join(outcome['reasons'])}"
    for group in outcome["blockers"]:
        yield f"  {group['cause']}. {subject_name(group['type'], plural=True)}: {group['count']}"
        for each in group["examples"]:
            file = f"{each['file']} (file id {each['file_id']})" if each["file_id"] else each["file"]
            details = (", ".join(each["changed"]), each["by"], each["at"] and each["at"][:16].replace("T", " "), file)
            yield f"    {'; '.join(filter(None, (each['label'], *details)))}"
