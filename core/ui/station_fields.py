"""What every field and filter that asks for a station shares: suggestions while typing, and a name for a code."""

from common.messages import Translator, say
from core.hooks import HOOKS
from core.scope import Channel, current_viewer
from formats.tables.identifiers import StationCode, StationCodes
from formats.tables.kinds import Text
from formats.tables.style import Style

# Room for a code and a name.
_TYPED = Text(140)


def suggesting(words: Translator) -> dict[str, str]:
    """Return the attributes of a field that suggests stations. `suggest.js` acts on them."""
    return {"autocomplete": "off", "data-stations": words(say("Stations")), "placeholder": words(say("Number or name"))}


def read_stations(kind: StationCode | StationCodes, typed: str, style: Style) -> str:
    """Return the code of the station that a field names, or of each station on a line. Raises `BadValue`."""
    if isinstance(kind, StationCodes):
        return "\n".join(station.code for station in HOOKS["stations_listed"](kind.read(typed, style)))
    text = _TYPED.read(typed, style)
    return str(HOOKS["station_named"](text).code) if text else ""


def station_filter(text: str) -> str:
    """Return the code for a list's `?station=`. A page also takes a name, but the API only a code."""
    return text if current_viewer().channel == Channel.API else str(HOOKS["station_to_filter_by"](text[:200]))
