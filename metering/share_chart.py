"""The chart of a `share` flag: each day's ratio against the usual one, and the day on which it changed."""

from datetime import date

import numpy as np

from common.messages import Translator, say
from core.ui.plots import AMBER, BLUE, GREEN, RED, Line, Plot
from metering.review.share.episodes import Ending, Episode

_DAYS_BEFORE, _DAYS_AFTER = 120, 60
_TICKS = 6


def share_plot(episode: Episode, title: str, words: Translator) -> Plot:
    start, end = np.searchsorted(episode.days, [episode.first, episode.last + 1]).tolist()
    shown = slice(max(start - _DAYS_BEFORE, 0), end + _DAYS_AFTER)
    days, percents = episode.days[shown].tolist(), episode.percents[shown]
    # One wild day must not flatten the rest, so it is drawn at the edge.
    reach = 1.5 * max(float(np.quantile(abs(percents), 0.95)), abs(episode.size), 0.1)
    points = list(zip(days, np.clip(percents, -reach, reach).tolist(), strict=True))

    def upright(day: int) -> list[tuple[float, float]]:
        return [(day, -reach), (day, reach)]

    change = [(episode.first, 0 if episode.is_drift else episode.size), (episode.last, episode.size)]
    began = say("Began on {day}", day=date.fromordinal(episode.first))
    lines = [
        Line(words(say("Ratio of each day")), points, BLUE, thickness=1.2),
        Line(words(say("Changed ratio")), change, AMBER, thickness=2.4),
        Line(words(began), upright(episode.first), RED, dashed=True),
    ]
    if episode.ending is not Ending.NONE:
        ended = say("Ended on {day}", day=date.fromordinal(episode.last))
        lines.append(Line(words(ended), upright(episode.last), GREEN, dashed=True))
    # The last tick has no label, which would run off the chart.
    step = (days[-1] - days[0]) // _TICKS + 1
    *ticks, edge = (days[0] + index * step for index in range(_TICKS + 1))
    labels: dict[float, str] = {day: words.value(date.fromordinal(day)) for day in ticks}
    axes = words(say("Gas day")), words(say("Off the usual ratio (%)"))
    return Plot(title, *axes, lines, x_labels=labels | {edge: ""})
