"""The report as one HTML file. It has no script, and needs no other file."""

from collections.abc import Iterable
from datetime import date
from importlib.resources import files
from pathlib import Path
from xml.etree.ElementTree import Element, tostring

from anticipate_cli.arguments import path_of
from anticipate_cli.files import replacing
from anticipate_cli.plotting.style import checked_suffix
from anticipate_cli.reporting import basis, crowding, egress, shortfalls, times
from anticipate_cli.reporting.answer import answer
from anticipate_cli.reporting.by_hand import by_hand
from anticipate_cli.reporting.elements import element, name, paragraph
from anticipate_cli.reporting.findings import Findings, gather
from anticipate_cli.reporting.losses import losses
from anticipate_cli.reporting.notes import engineers_notes
from anticipate_cli.reporting.numbers import counted
from anticipate_cli.reporting.queues import queues
from anticipate_cli.reporting.set_up import set_up
from anticipate_cli.version import __version__

TITLE = "Crowd simulation report"
NOTHING_FROM_OUTSIDE = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
SECTIONS = (
    losses,
    set_up,
    egress.rooms,
    egress.openings,
    egress.refuges,
    times.times,
    by_hand,
    crowding.congestion,
    queues,
    crowding.service,
    shortfalls.not_arrived,
    basis.model,
    basis.repeating,
)
"""Those that follow the findings and the engineer's notes."""


def save_report(
    runs: str | Path | Iterable[str | Path],
    path: str | Path,
    *,
    title: str | None = None,
    notes: str | Path | None = None,
    scale: str | None = None,
    density_limit: float | None = None,
    speed_limit: float | None = None,
) -> Path:
    """Write the report on some runs. Those that differ only in their seed form a case.

    Args:
        runs: Result files, or folders of them. Cases are compared with the one that comes first.
        path: The file to write, ending in .html.
        title: The heading.
        notes: A Markdown file of at most 1 MB with the basis of design, which follows the findings.
        scale: Fruin's scale for the level of service: walkway, stairs or queue. Default: as suits each floor.
        density_limit: People per m2 above which it is congested. Default: 4.
        speed_limit: The speed below which it is congested, m/s; 0 for none. Default: 0.5.

    Returns:
        The path that was written.
    """
    path = Path(path)
    checked_suffix(path, (".html", ".htm"))
    basis_of_design = None if notes is None else engineers_notes(path_of("notes", notes))
    # Opened first, so that a folder that cannot be written is found before the long part.
    with replacing(path) as temporary:
        temporary.touch()
        findings = gather(runs, scale, {"density_limit": density_limit, "speed_limit": speed_limit})
        temporary.write_text(
            _page(findings, title or TITLE, basis_of_design), encoding="utf-8", errors="replace"
        )
    return path


def _page(findings: Findings, title: str, basis_of_design: Element | None) -> str:
    head = element(
        "head",
        element("meta", charset="utf-8"),
        element("meta", http_equiv="Content-Security-Policy", content=NOTHING_FROM_OUTSIDE),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("title", title),
        element("link", rel="icon", href="data:,"),
        element("style", files(__package__).joinpath("report.css").read_text(encoding="utf-8")),
    )
    runs = counted(sum(len(case.paths) for design in findings.designs for case in design), "run")
    cases = counted(sum(map(len, findings.designs)), "case")
    facts = f"{cases}, {runs}. Written by anticipate {__version__} on {date.today()}."
    header = element("header", element("h1", name(title)), paragraph(facts, class_="method"))
    body = element(
        "body", header, answer(findings), basis_of_design, *(build(findings) for build in SECTIONS)
    )
    return f"<!doctype html>\n{tostring(element('html', head, body, lang='en'), 'unicode', method='html')}\n"
