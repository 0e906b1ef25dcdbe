"""The tasks of a SPOC and of the admin."""

from collections.abc import Iterator

from accounts.people.queries import waiting_for_manager
from citygate.portal.today.items import Item, Urgency
from citygate.portal.today.kinds import Found, kind
from contacts.queries import waiting_for_viewer
from core.scope import Role


@kind(needs=Role.SPOC)
def access_and_privacy(_found: Found) -> Iterator[Item]:
    return (Item(Urgency.THIS_WEEK, task, page) for task, page in waiting_for_manager())


@kind(needs=Role.SPOC)
def contact_sheet(_found: Found) -> Iterator[Item]:
    return (Item(Urgency.THIS_WEEK, task, page) for task, page in waiting_for_viewer())
