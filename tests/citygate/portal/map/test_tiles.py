import pytest
from django.core.exceptions import ImproperlyConfigured

from citygate.environment import tile_server
from tests import world

TILES = "https://tiles.example:8443/{z}/{x}/{y}{r}.png?key=1"


@pytest.mark.parametrize(
    ("url", "credit", "cause"),
    [
        ("tiles.example/{z}/{x}/{y}.png", "Us", "is not an address"),
        ("https://{s}.tiles.example/{z}/{x}/{y}.png", "Us", "one host"),
        ("https://*.example/{z}/{x}/{y}.png", "Us", "one host"),
        ("https://me:secret@tiles.example/{z}/{x}/{y}.png", "Us", "without a user"),
        ("https://tiles.example/{z}/{x}.png", "Us", "must hold"),
        ("https://tiles.example/{style}/{z}/{x}/{y}.png", "Us", "must hold"),
        ("http://tiles.example/{z}/{x}/{y}.png", "Us", "must be https"),
        (TILES, " ", "needs CITYGATE_MAP_ATTRIBUTION"),
    ],
)
def test_a_wrong_tile_server_is_refused_with_its_cause(url, credit, cause):
    with pytest.raises(ImproperlyConfigured, match=cause):
        tile_server(url, credit, "https")


def test_only_the_map_may_load_pictures_from_the_tile_server_and_nothing_else_from_it(empty, settings):
    client = world.portal("TSO")

    def policy(address):
        directives = client.get(address)["Content-Security-Policy"].split("; ")
        return {(name, source) for name, *sources in map(str.split, directives) for source in sources}

    usual = policy("/stations/")
    assert policy("/map/") == usual
    settings.MAP_TILES = tile_server(TILES, "<b>Us</b>", "https")
    assert policy("/map/") == usual | {("img-src", "https://tiles.example:8443")}
    assert policy("/stations/") == usual
    assert "&lt;b&gt;Us&lt;/b&gt;" in client.get("/map/").text
