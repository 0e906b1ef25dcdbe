"""The ways in which sending a message can fail."""


class Undelivered(Exception):
    """A message did not leave. The text is the server's own answer, for the admin."""


class Unreachable(Undelivered):
    """The server is down, or does not accept this installation. No other message would get through either."""


class Deferred(Undelivered):
    """This message may get through later."""


class Rejected(Undelivered):
    """This message will never get through, such as to an address that does not exist."""
