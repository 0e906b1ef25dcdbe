"""The objects that `citygate/hooks.py` names."""

from typing import Any

from django.conf import settings
from django.utils.module_loading import import_string


class _Hooks(dict[str, Any]):
    """Imports each entry of `settings.HOOKS` when it is first used."""

    def __missing__(self, name: str) -> Any:
        paths = settings.HOOKS[name]
        self[name] = import_string(paths) if isinstance(paths, str) else [import_string(path) for path in paths]
        return self[name]


HOOKS = _Hooks()
