"""A run's verdict in words, for the closing summary and the report."""

from collections.abc import Iterable, Mapping

from anticipate_cli.analysis.egress.excess import Excess
from anticipate_cli.results.verdict import LostRoute, RefugeUse, StuckPlace, Verdict
from anticipate_cli.scenario.faults import shortened

MOST_LISTED = 5
CURE = "Add `design: sfpe` to the scenario to cap every door, stair and exit."


def people(count: int) -> str:
    return "1 person" if count == 1 else f"{count} people"


def first_few(items: Iterable[object]) -> list[str]:
    """The first items as text, and then how many more there are."""
    texts = [str(item) for item in items]
    if len(texts) <= MOST_LISTED + 1:
        return texts
    return [*texts[:MOST_LISTED], f"and {len(texts) - MOST_LISTED} more"]


def shortfalls(verdict: Verdict) -> dict[str, list[str]]:
    """Lines about those who did not arrive, under a heading for each cause."""
    lines = {
        "stuck": first_few(map(_stuck, verdict.stuck)),
        "no route": first_few(map(_lost, verdict.lost_routes)),
        "refuge full": first_few(_full(refuge) for refuge in verdict.refuges if refuge.turned_away),
    }
    if len(verdict.stuck) > 1:
        lines["stuck"].insert(0, f"{people(verdict.stuck_people)} at {len(verdict.stuck)} places")
    if verdict.due:
        lines["still due"] = [f"{people(sum(verdict.due.values()))} had not entered; {_groups(verdict.due)}"]
    if verdict.under_way:
        lines["under way"] = [
            f"{people(verdict.under_way)} still walking or waiting when the duration ran out"
        ]
    return {heading: found for heading, found in lines.items() if found}


def whereabouts(verdict: Verdict) -> str | None:
    """Who is outside, in a refuge and inside. None if there is no way out, or if all have taken one."""
    outside, in_refuge, inside = verdict.whereabouts
    if not (verdict.refuges or (verdict.has_exits and inside)):
        return None
    return f"{outside} outside, {in_refuge} in a refuge, {inside} still inside"


def too_fast(excess: Excess) -> str:
    """An opening that passes more than the SFPE rule allows, with its measured flow."""
    opening = excess.opening
    named = f"{opening.kind} {shortened(opening.name)!r}"
    if opening.kind == "neck":
        named = "the {} at ({:.1f}, {:.1f})".format(shortened(opening.name, 140), *opening.xy)
        named += f" on {shortened(excess.level)!r}" if excess.level else ""
    return (
        f"{named}, {opening.width:.2f} m wide, passes {excess.flow:.2f} people a second. The SFPE rule "
        f"allows {excess.allowed:.2f}, at which clearing takes about {excess.time:.0f} s"
    )


def _full(refuge: RefugeUse) -> str:
    return (
        f"{shortened(refuge.name)!r} is over capacity: it holds {refuge.capacity}, "
        f"and {people(refuge.turned_away)} found no place"
    )


def _stuck(place: StuckPlace) -> str:
    where = " near ({:.1f}, {:.1f})".format(*place.xy) if place.xy else ""
    where += f" on {shortened(place.level)!r}" if place.level else ""
    ids = f"id{'s' * (len(place.ids) > 1)} {', '.join(first_few(place.ids))}"
    return f"{people(len(place.ids))}{where} since {place.since:.1f} s; {_groups(place.groups)}; {ids}"


def _lost(route: LostRoute) -> str:
    target = repr(shortened(route.target)) if route.target else "any target"
    return (
        f"{people(route.people)} of group {shortened(route.group)!r} to {target}, from {route.since:.1f} s on"
    )


def _groups(counts: Mapping[str, int]) -> str:
    if len(counts) == 1:
        return f"group {shortened(next(iter(counts)))!r}"
    largest_first = sorted(counts, key=lambda name: -counts[name])
    return "groups " + ", ".join(first_few(f"{shortened(name)!r} ({counts[name]})" for name in largest_first))
