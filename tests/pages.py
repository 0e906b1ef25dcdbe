"""Reading the portal's HTML as a person would."""

import html
import re


def text_of(markup):
    if not isinstance(markup, str):
        markup = markup.content.decode()
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", markup)).split())


def table_rows(response, after=""):
    """The cells' texts of the first table, or of the first that follows a heading."""
    markup = response.content.decode()
    start = markup.index(f"<h2>{after}") if after else 0
    body = re.search(r"<tbody>(.*?)</tbody>", markup[start:], re.S)
    lines = re.findall(r"<tr>(.*?)</tr>", body[1], re.S) if body else []
    return [[text_of(cell) for cell in re.findall(r"<td[^>]*>(.*?)</td>", line, re.S)] for line in lines]


def links(response):
    return {html.unescape(target) for target in re.findall(r'<a [^>]*href="([^"#]+)', response.content.decode())}
