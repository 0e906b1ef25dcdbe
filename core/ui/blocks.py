"""The blocks of a PDF as HTML, so that a report reads the same on the page and on paper."""

from collections.abc import Iterable
from html import escape

from django.utils.safestring import SafeString

from formats.pdf import Block, Grid, Heading, Pairs, Paragraph, Picture

_TONES = {"plain": "", "quiet": "help", "good": "notice success", "warning": "notice warning", "bad": "notice error"}


def as_html(blocks: Iterable[Block]) -> SafeString:
    return SafeString("".join(map(_block, blocks)))


def _block(block: Block) -> str:
    match block:
        case Heading(text):
            return f"<h3>{escape(text)}</h3>"
        case Paragraph(text, tone):
            return f'<p class="{_TONES[tone]}">{escape(text)}</p>'
        case Pairs(pairs):
            items = (f"<div><dt>{escape(label)}</dt><dd>{escape(value)}</dd></div>" for label, value in pairs)
            return f'<dl class="facts">{"".join(items)}</dl>'
        case Picture(svg):
            return svg
        case Grid():
            return _grid(block)
    raise TypeError(f"A {type(block).__name__} is only for paper.")


def _grid(grid: Grid) -> str:
    styles = ["number" if index in grid.numbers else "" for index in range(len(grid.header))]

    def line(tag: str, cells: Iterable[object]) -> str:
        return "".join(
            f'<{tag} class="{style}">{escape(str(cell))}</{tag}>' for style, cell in zip(styles, cells, strict=True)
        )

    body = "".join(f"<tr>{line('td', row)}</tr>" for row in grid.rows)
    content = f"<thead><tr>{line('th', grid.header)}</tr></thead><tbody>{body}</tbody>"
    return f'<div class="scrolls" tabindex="0"><table class="figures">{content}</table></div>'
