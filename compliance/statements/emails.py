"""The e-mail that tells the billing and contract contacts of an approval."""

from common.messages import Translator, say
from compliance.statements import cells, documents
from compliance.statements.models import topic_of
from compliance.statements.queries import statement_or_404
from compliance.statements.statement import Statement
from contacts.directory import Directory
from contacts.models import ContactRole
from core.notifications.emails import MessageText, link, paragraphs
from core.notifications.models import Purpose
from core.notifications.outbox import tell
from core.parties.columns import TSO
from core.parties.models import Party
from core.ui.cells import url
from formats.pdf import Document


def statement_approved(statement: Statement, side: str, locked: bool) -> None:
    """Send the statement to the party that has yet to approve it, or to both once it is locked."""
    dso, title = statement.dso, cells.title(statement)
    if locked:
        subject = say("Approved by both parties: {title}", title=title)
        news = say("Both parties have approved this statement, and it is locked.")
    else:
        subject = say("To approve: {title}", title=title)
        news = say("The other party has approved this statement. Check it, and approve it in the portal.")

    def compose(words: Translator) -> MessageText:
        body = paragraphs(
            words(news), words(cells.balance(statement)), link(url("statement", dso.code, statement.year))
        )
        return MessageText(words(subject), body, attachment=f"statement:{dso.id}:{statement.year}")

    directory = Directory([dso.id])
    for party in [directory.tso_id, dso.id] if locked else [dso.id if side == TSO else directory.tso_id]:
        recipients = directory.by_mail(party, ContactRole.BILLING, ContactRole.CONTRACT)
        tell(recipients, compose, Purpose.STATEMENT, topic_of(dso.id, statement.year))


def statement_attachment(key: str) -> tuple[str, Document]:
    dso_id, year = map(int, key.split(":"))
    statement = statement_or_404(Party.objects.get(pk=dso_id).code, year)
    return documents.file_name(statement), documents.document(statement)
