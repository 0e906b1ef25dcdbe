from datetime import date

from accounts.models import User


def install(today: date, users: dict[str, User]) -> None:
    pass
