"""HTML in which whatever is not marked as markup stays text."""

from collections.abc import Iterable, Sequence
from html import escape

from deutsch_cli.text import counted, printable

_MOST_ROWS = 40
_COLOURS = {"good": "#009e73", "doubt": "#c98a00", "bad": "#d55e00"}
_MOODS = {"inconclusive": "doubt", "unknown": "doubt", "partial": "doubt", "unreadable": "doubt"}
_MOODS |= {"promise-broken": "bad", "neither": "bad", "error": "bad", "wrong": "bad"}
_CELL = "text-align:left;vertical-align:top;padding:2px 10px;overflow-wrap:anywhere"


class Html(str):
    """Markup, as opposed to text."""


def tag(name: str, *content: object, style: str = "") -> Html:
    """A dollar sign gets an element of its own, since a notebook takes a pair for mathematics."""
    inner = "".join(
        part if isinstance(part, Html) else _text(printable(str(part))) for part in content
    )
    return Html(
        f'<{name} style="{style}">{inner}</{name}>' if style else f"<{name}>{inner}</{name}>"
    )


def page(*parts: Html) -> str:
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def outcome(text: str, verdict: str | None) -> Html:
    """Bold text in the colour of a verdict."""
    colour = _COLOURS[_MOODS.get(verdict, "good")] if verdict else "inherit"
    return tag("b", text, style=f"color:{colour};overflow-wrap:anywhere")


def headline(text: str, verdict: str | None = None) -> Html:
    return tag("p", outcome(text, verdict), style="font-size:1.2em;margin:0.3em 0")


def prose(*sentences: str) -> Html:
    return Html("".join(tag("p", each, style="margin:0.3em 0") for each in sentences if each))


def cautions(warnings: Iterable[str]) -> Html:
    return Html("".join(tag("p", outcome("Warning: ", "inconclusive"), each) for each in warnings))


def fixed(lines: Iterable[str]) -> Html:
    """Lines in which columns and drawings line up."""
    text = Html("\n".join(_text(printable(line)) for line in lines))
    font = "font-family:'DejaVu Sans Mono',Menlo,Consolas,monospace"
    return tag("pre", text, style=f"{font};line-height:1.15;white-space:pre;overflow-x:auto")


def bar(share: float) -> Html:
    size = f"width:{max(1, round(240 * share))}px;height:0.9em"
    return tag("div", style=f"{size};margin-top:0.3em;background:#0072b2")


def table(titles: Sequence[str], rows: Iterable[Sequence[object]], total: int = 0) -> Html:
    """The first rows of a `total`, and how many are left out."""

    def line(name: str, cells: Sequence[object]) -> Html:
        return tag("tr", *(tag(name, "" if c is None else c, style=_CELL) for c in cells))

    body = [line("td", row) for _, row in zip(range(_MOST_ROWS), rows, strict=False)]
    head = [tag("thead", line("th", titles))] if titles else []
    rest = f"and {counted(total - len(body), 'more row')}" if total > len(body) else ""
    return Html(
        tag("table", *head, tag("tbody", *body), style="margin:0.5em 0;table-layout:auto")
        + prose(rest)
    )


def _text(text: str) -> str:
    return escape(text).replace("$", "<span>$</span>")
