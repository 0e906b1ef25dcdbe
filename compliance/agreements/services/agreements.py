"""Writes to an agreement and to the versions of its annexes. Only the admin may make them."""

from common.faults import Forbidden, Refused
from common.messages import Message, Translator, say
from common.types import Values
from compliance.agreements.columns import ANNEXES
from compliance.agreements.models import AnnexVersion
from contacts.directory import Directory
from contacts.models import ContactRole
from core.exchange.attachments import store_on_commit, validate_attachment
from core.notifications import outbox
from core.notifications.emails import MessageText, link, paragraphs
from core.notifications.models import Purpose
from core.parties.models import Agreement
from core.parties.services import find_dso, save_party
from core.scope import Viewer
from core.ui.cells import url
from core.writing import Batch
from stations.services.lookups import picked, values_after


def require_admin(viewer: Viewer) -> None:
    if not viewer.is_admin:
        raise Forbidden.because(say("Only the TSO’s admin changes parties and agreements."))


def save_agreement(batch: Batch, agreement: Agreement, values: Values) -> Agreement:
    save_party(batch, agreement.dso, dict(values))
    return agreement


def save_version(batch: Batch, version: AnnexVersion | None, values: Values) -> AnnexVersion:
    """Save a version of an annex and tell the DSO. A file in `attachment` replaces the signed file."""
    file = values.get("attachment")
    require_admin(batch.viewer)
    dso = version.dso if version and "dso" not in values else find_dso(batch, values["dso"])
    if version and dso != version.dso:
        raise Refused.because(say("A version cannot move to another agreement."), "dso")
    fields = {"dso": dso} | picked(values, "annex", "in_force_on", "remarks")
    fields |= {"edition": values["version"]} if "version" in values else {}
    fields |= validate_attachment(file, ()) if file else {}
    batch.check(lambda: _check_is_distinct(version, fields))
    saved = batch.save(AnnexVersion, version, fields)
    if version is None:
        _tell(batch, saved, say("This is a new version."))
    elif batch.edits:
        _tell(batch, saved, say("The details or the signed file of this version have changed."))
    if file:
        store_on_commit(batch, file)
    return saved


def remove_version(batch: Batch, version: AnnexVersion) -> None:
    require_admin(batch.viewer)
    batch.delete(version)
    _tell(batch, version, say("This version has been taken out of the inventory."))


def _check_is_distinct(version: AnnexVersion | None, fields: Values) -> None:
    dso, annex, edition, day = values_after(version, fields, "dso", "annex", "edition", "in_force_on")
    for other in AnnexVersion.objects.filter(dso=dso, annex=annex).exclude(pk=version.pk if version else 0):
        if other.edition.casefold() == edition.casefold():
            raise Refused.because(AnnexVersion.duplicate[1], "version")
        if other.in_force_on == day:
            message = say("Version {version} comes into force on that day already.", version=other.edition)
            raise Refused.because(message, "in_force_on")


def _tell(batch: Batch, version: AnnexVersion, news: Message) -> None:
    subject = say("{annex}, version {version}", annex=ANNEXES[version.annex], version=version.edition)
    detail = say("Agreement with {dso}. In force from {date}.", dso=version.dso.name, date=version.in_force_on)

    def compose(words: Translator) -> MessageText:
        page = link(url("agreement", version.dso.code))
        return MessageText(
            words(subject), paragraphs(words(subject), words(news), words(detail), version.remarks, page)
        )

    def send() -> None:
        people = Directory([version.dso_id]).by_mail(version.dso_id, ContactRole.CONTRACT, ContactRole.CONTRACT_BACKUP)
        outbox.tell(people, compose, Purpose.AGREEMENT, version.audit_topic)

    batch.after_write(send)
