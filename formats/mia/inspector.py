"""Lets `citygate inspect` report on the messages that hold no metering data."""

from formats.mia.subjects import subject_in
from formats.readings.files import Inspector, Report
from formats.tables.sources import InputFile


def _type_of(source: InputFile) -> str | None:
    return f"mia/{subject}" if (subject := subject_in(source)) else None


def _inspect(source: InputFile) -> Report:
    from formats.mia.messages.summary import report_on

    return report_on(source)


READER = Inspector(_type_of, _inspect)
