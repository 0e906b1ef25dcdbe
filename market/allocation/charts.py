"""A gas month's hours as a chart."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby

from common.messages import Message, Translator, say
from core.ui.plots import BLUE, PALE_AMBER, Line, Plot
from metering.spans import Span

_MOST_TICKS = 11

Energies = Sequence[Decimal | None]


def hourly_plot(
    title: Message, span: Span, supply: Energies, part: tuple[Message, Energies], words: Translator
) -> Plot:
    """Plot the infeed with production against another series, in kWh for each hour. A None leaves a gap."""

    def lines(label: Message, values: Energies, colour: str, thickness: float) -> Iterator[Line]:
        for is_known, run in groupby(enumerate(values), lambda hour: hour[1] is not None):
            if is_known:
                steps = [(hour + side, float(value or 0) / 1000) for hour, value in run for side in (0, 1)]
                yield Line(words(label), steps, colour, thickness=thickness)

    step = -(-span.day_count // _MOST_TICKS)
    days = zip(span.day_starts.tolist()[::step], span.days[::step], strict=True)
    return Plot(
        words(title),
        words(say("Gas day")),
        "MWh",
        # Where the two are equal, the thin line runs inside the thick one.
        [*lines(*part, PALE_AMBER, 3.4), *lines(say("Infeed and production"), supply, BLUE, 1)],
        x_labels={**{hour: f"{day.day}/{day.month}" for hour, day in days}, span.size: ""},
        from_zero=True,
    )
