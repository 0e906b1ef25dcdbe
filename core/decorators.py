"""View decorators that refuse viewers by role."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from django.core.exceptions import PermissionDenied

from core.scope import Viewer, current_viewer

View = TypeVar("View", bound=Callable[..., Any])


def only(allowed: Callable[[Viewer], bool]) -> Callable[[View], View]:
    """Refuse a view to viewers who are not `allowed`. This only refuses early: the services check the rights."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(*args: Any, **kwargs: Any) -> Any:
            if not allowed(current_viewer()):
                raise PermissionDenied
            return view(*args, **kwargs)

        return cast(View, guarded)

    return decorate


writers_only = only(lambda viewer: viewer.can_write)
tso_writers_only = only(lambda viewer: viewer.can_write and viewer.is_tso)
admin_only = only(lambda viewer: viewer.is_admin)
