"""How years and months are spelled in the stored past."""

from datetime import date

from compliance.rules.past import YearResult

LETTERS = dict(zip(YearResult, "MLFTNX", strict=True))
RESULTS = {letter: result for result, letter in LETTERS.items()}
# Every station has this many years on record, so that a query can look at any of them.
YEARS_KEPT = 60


def letters_of(years: list[YearResult]) -> str:
    return "".join([LETTERS[each] for each in years[:YEARS_KEPT]]).ljust(YEARS_KEPT, LETTERS[YearResult.NO_RECORDS])


def month_number(day: date) -> int:
    return day.year * 12 + day.month - 1


def month_from(number: int) -> date:
    return date(number // 12, number % 12 + 1, 1)
