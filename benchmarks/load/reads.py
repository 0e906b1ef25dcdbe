"""What people look at. Each function gets the name of its kind, to time its requests under."""

from collections.abc import Callable
from datetime import timedelta
from urllib.parse import quote

from benchmarks.load.user import User
from common.dates import today

Action = Callable[[User, str], object]


def one_of(*paths: str) -> Action:
    """Return an action that reads one of these paths. A path may hold `{station}`, its `{name}` and a `{page}`."""

    def read(user: User, kind: str) -> None:
        code = user.random.choice(user.stations)
        path = user.random.choice(paths).format(
            station=code,
            name=quote(user.participants.names[code].split()[0]),
            page=user.random.randint(1, min(5, 1 + len(user.stations) // 100)),
        )
        user.client.get(kind, path)

    return read


def search(user: User, kind: str) -> None:
    """Search for the start of a name, which several stations have. A single hit would redirect to its page."""
    name = user.participants.names[user.random.choice(user.stations)]
    user.client.get(kind, f"/search/?q={quote(name[:4])}")


def hourly_chart(user: User, kind: str) -> None:
    first = today() - timedelta(user.random.choice((7, 31, 90)))
    page = f"/metering/stations/{user.random.choice(user.charted)}/?from={first}&to={today() - timedelta(2)}&by=hour"
    user.client.get(kind, page)
    user.client.get(kind, f"{page}&export=chart")


def foreign_station(user: User, kind: str) -> None:
    others = [code for code in user.participants.charted if code not in user.charted]
    user.client.get(kind, f"/stations/{user.random.choice(others)}/", expect=404)
