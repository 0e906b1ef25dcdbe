"""The parts that the portal's navigation is made of."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from common.messages import Message
from core.scope import Role, Viewer
from core.ui.cells import url
from market.processes import Process
from market.switches import shows_path


@dataclass(frozen=True)
class Audience:
    """All that decides which pages someone is offered."""

    role: str
    is_tso: bool
    processes: frozenset[Process]

    @classmethod
    def of(cls, viewer: Viewer, processes: frozenset[Process]) -> "Audience":
        return cls(viewer.role, viewer.is_tso, processes)

    def is_at_least(self, role: str) -> bool:
        return Role.values.index(self.role) >= Role.values.index(role)


@dataclass(frozen=True)
class Page:
    """A page, by its URL name. The pages whose routes start with its address, or with one of `also`, belong to it.

    `needs` and `tso_only` repeat who may open it. It has a tab from the role `tab_from`, or none if that is None.
    Others find it by searching. Its tab carries over the query parameters in `keeps` from the tabs beside it.
    """

    name: str
    label: Message
    also: tuple[str, ...] = ()
    needs: Role = Role.READER
    tso_only: bool = False
    tab_from: Role | None = Role.READER
    keeps: tuple[str, ...] = ()

    @property
    def address(self) -> str:
        return url(self.name)

    def is_open_to(self, audience: Audience) -> bool:
        is_allowed = audience.is_at_least(self.needs) and (audience.is_tso or not self.tso_only)
        return is_allowed and shows_path(self.address, audience.processes)

    def has_tab_for(self, audience: Audience) -> bool:
        return self.tab_from is not None and audience.is_at_least(self.tab_from) and self.is_open_to(audience)


@dataclass(frozen=True)
class Group:
    """An entry of the menu, or a tab that has tabs of its own. It opens on its first page."""

    label: Message
    items: Sequence["Page | Group"]
    icon: str = ""

    @property
    def address(self) -> str:
        return self.items[0].address

    def pages(self) -> Iterator[tuple[Page, tuple["Group", ...]]]:
        """Yield each page with the groups that it stands in, from this one inward."""
        for item in self.items:
            inner = item.pages() if isinstance(item, Group) else [(item, ())]
            yield from ((page, (self, *trail)) for page, trail in inner)

    def as_tabs_for(self, audience: Audience, current: Page | None = None) -> "Group":
        """Return the group with only the pages that have a tab for this audience, and the `current` one."""
        inner = (item.as_tabs_for(audience, current) if isinstance(item, Group) else item for item in self.items)
        return replace(
            self,
            items=[
                item
                for item in inner
                if (item.items if isinstance(item, Group) else item is current or item.has_tab_for(audience))
            ],
        )
