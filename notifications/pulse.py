"""Whether messages can leave."""

from common.messages import Message


def troubles() -> list[Message]:
    """What keeps messages from leaving, as far as the current viewer needs to know."""
    return []
