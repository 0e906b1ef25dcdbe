import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from citygate.environment import tile_server
from common import resources
from tests import world
from tests.browser import checks
from tests.citygate.portal.map.actions import move, plan_a_round
from tests.compliance.planning.board.scene import set_scene
from tests.incidents.actions import report

# The colour that the stations' canvas has in the middle of the map.
MIDDLE = """canvas => [...canvas.getContext("2d").getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data]"""
RED, AMBER = [0xB3, 0x26, 0x1E, 255], [0x7D, 0x52, 0x00, 255]


@pytest.fixture(autouse=True)
def scene(server, clock):
    world.load(world.FLEET)
    set_scene()


@pytest.fixture
def tiles(settings):
    """A tile server that notes each request's referrer, and answers with its `status`."""
    picture = (resources.STATIC / "field" / "icon-192.png").read_bytes()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            mock.referrers.add(self.headers["Referer"])
            self.send_response(mock.status)
            self.send_header("Cache-Control", "no-store")
            self.end_headers()
            self.wfile.write(picture if mock.status == 200 else b"")

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as mock:
        mock.referrers, mock.status = set(), 200
        settings.MAP_TILES = tile_server(
            f"http://127.0.0.1:{mock.server_port}/{{z}}/{{x}}/{{y}}.png", "Mock maps", "http"
        )
        threading.Thread(target=mock.serve_forever).start()
        yield mock
        mock.shutdown()


def open_map(page, query=""):
    page.goto(f"/map/?{query}")
    page.locator("#map[aria-busy=false]").wait_for()


def test_a_station_is_found_by_mouse_and_keyboard_without_calling_another_host(sign_in, server):
    move("102", "50.5", "4.8")  # on the spot of 101
    page, hosts = sign_in("NOORD"), set()
    page.context.on("request", lambda request: hosts.add(urlsplit(request.url).netloc))
    open_map(page, "dso=NOORD")
    canvas, card = page.locator("#map canvas"), page.get_by_role("dialog")
    expect(page.locator("#map .province")).to_have_count(11)
    assert canvas.evaluate(MIDDLE) == RED  # the more pressing of the two

    page.get_by_role("button", name="Zoom in").click()
    page.locator("#map").click()
    expect(card.get_by_role("listitem")).to_have_text(["102 Aye Overdue", "101 Chênée Due soon"])
    assert checks.violations(page) == []
    card.get_by_role("button", name="102 Aye").click()
    expect(card).to_contain_text("Due on 1 Jun 2025")
    page.keyboard.press("Escape")
    expect(page.locator("#map")).to_be_focused()

    page.get_by_role("checkbox", name="Due soon").check()
    assert canvas.evaluate(MIDDLE) == AMBER and page.url.endswith("/map/?dso=NOORD&status=due_soon")
    expect(page.get_by_role("link", name="Show as a list")).to_have_attribute(
        "href", f"{server.url}/stations/?dso=NOORD&status=due_soon"
    )
    page.locator("#map").press("Enter")
    expect(card).to_be_focused()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Chênée")
    assert hosts == {urlsplit(server.url).netloc}


def test_a_route_fits_a_phone_even_if_a_stop_is_far_away(sign_in):
    query = plan_a_round()
    report("TSO")
    move("90201", "4.8", "50")
    page = sign_in("TSO", width=360)
    open_map(page, query)
    expect(page.locator(".pin")).to_have_count(4)
    base, stop = (page.locator(".pin span").nth(index).bounding_box() for index in (0, 1))
    assert abs(base["y"] - stop["y"]) > 100  # half a degree, which would be one pixel on a map of the world
    assert checks.overflow(page) + checks.violations(page) + checks.keyboard(page, "main") == []


def test_tiles_get_only_the_portals_host_and_the_outline_stays_when_they_fail(sign_in, server, tiles):
    page = sign_in("TSO")
    open_map(page, "q=aye")
    expect(page.locator(".leaflet-tile-loaded").first).to_be_visible()
    expect(page.locator("#no-tiles")).to_be_hidden()
    assert tiles.referrers == {f"{server.url}/"}

    tiles.status = 503
    open_map(page)
    expect(page.locator("#no-tiles")).to_be_visible()
    expect(page.locator(".leaflet-tile-loaded")).to_have_count(0)
    expect(page.locator("#map .province").first).to_be_visible()
