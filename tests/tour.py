"""Every page of the URL map, as each role that may open it."""

import re
from dataclasses import dataclass

from django.http import HttpResponse
from django.test import Client
from django.urls import resolve

from tests import pages, world
from tests.compliance.mappings.sample_rows import file_id
from tests.sweeps.routes import patterns, routes_to
from tests.sweeps.trials import undone

SIGNED_OUT = ()
ADMIN, SPOC = ("TSO", "admin"), ("NOORD", "spoc")
ROLES = (ADMIN, SPOC, ("TSO", "engineer"), ("NOORD", "reader"), ("NOORD", "engineer"), ("TSO", "reader"), SIGNED_OUT)

_NO_PAGE = re.compile(r"^api/|^register/|/(pdf|xlsx|dossier|archive|labels?|annex-1|template|my-data)/$|object_id>/$")
# Django admin builds these alike for every model, so the contacts stand for all.
_ALIKE = re.compile(r"^admin/(?!contacts/contact/).*/(history|delete)/$")
_WITH_A_QUERY = ("/search/?q=1", "/search/?q=000000", "/stations/?q=000000", "/due/?as_of=0")


@dataclass(frozen=True)
class Visit:
    url: str
    who: tuple
    language: str
    client: Client
    response: HttpResponse

    def __str__(self):
        return f"{self.url} in {self.language} as {' '.join(self.who) or 'nobody'}"

    def sent_in_empty(self):
        """The page with the errors of its form, if that has a required field."""
        html = self.response.content.decode()
        if 'class="required"' not in html:
            return None
        shown = re.search(r'name="shown" value="(\w*)"', html)
        with undone():
            answer = self.client.post(self.url, {"shown": shown[1] if shown else ""})
        assert answer.status_code < 500, str(self)
        return answer if answer.content else None


def page_patterns():
    return [each for each in patterns() if not _NO_PAGE.search(each) and not _ALIKE.search(each)]


def page_urls():
    """About NOORD, which must be populated."""
    urls = dict.fromkeys(route.url for route in routes_to("NOORD", page_patterns()))
    return [*urls, f"/files/{file_id('NOORD', 'faulty')}/", *_WITH_A_QUERY]


class Tour:
    def __init__(self, roles=ROLES):
        self._clients = {who: world.portal(*who) if who else Client() for who in roles}
        self._links, self._opened = set(), set()

    def open(self, url, who, language):
        client = self._clients[who]
        client.cookies["django_language"] = language
        client.cookies.pop("messages", None)  # left by another page, in its language
        return Visit(url, who, language, client, client.get(url))

    def visits(self, url, language):
        """Open the address as each role, and yield the visits that got a page."""
        for who in self._clients:
            visit = self.open(url, who, language)
            status = visit.response.status_code
            assert status < 500, str(visit)
            if status in (200, 400, 404) and self._is_a_page(visit):
                self._opened.add(_route(url))
                self._links |= {link for link in pages.links(visit.response) if link.startswith("/")}
                yield visit
            elif status in (200, 405):
                return

    def and_linked(self, urls):
        """Then the pages that open only with what a link gives them. A link that leads nowhere raises."""
        yield from urls
        linked = {_route(link): link for link in sorted(self._links) if not link.startswith(("/api/", "/admin/"))}
        yield from (link for route, link in linked.items() if route not in self._opened and not _NO_PAGE.search(route))

    def _is_a_page(self, visit):
        is_html = visit.response.get("Content-Type", "").startswith("text/html")
        return is_html and (visit.response.status_code == 200 or "?" in visit.url or "no-such-link/" in visit.url)


def _route(url):
    return resolve(url.partition("?")[0]).route
