from typing import Any

from django.core.paginator import Page, Paginator

from core.ui.rows import QueryRows


class RowPaginator(Paginator):
    """Reads a query's first page before it counts, because a page that is not full needs no count."""

    def validate_number(self, number: Any) -> int:
        return 1 if number in (1, "1") else super().validate_number(number)

    def page(self, number: Any) -> Page:
        found: Any = self.object_list
        if self.validate_number(number) > 1 or not isinstance(found, QueryRows):
            return super().page(number)
        if len(rows := found[: self.per_page]) < self.per_page:
            self.count = len(rows)
        return Page(rows, 1, self)
