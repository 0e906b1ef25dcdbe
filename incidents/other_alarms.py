"""Where the apps above say what else a dispatching's board must show."""

from collections.abc import Callable

from common.messages import Message

# Gives the viewer's alarms, each with its page.
Provider = Callable[[], list[tuple[Message, str]]]
_providers: list[Provider] = []


def register(provider: Provider) -> None:
    if provider not in _providers:
        _providers.append(provider)


def current() -> list[tuple[Message, str]]:
    return [alarm for provider in _providers for alarm in provider()]
