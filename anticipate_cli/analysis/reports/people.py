"""`summary`, `travel` and `speeds`: how people fared."""

import math
from typing import Any

import numpy as np

from anticipate_cli.analysis.cases import Runs
from anticipate_cli.analysis.inputs.intents import bound_for_a_place, is_recording
from anticipate_cli.analysis.inputs.stages import still_due
from anticipate_cli.analysis.inputs.tracks import tracks_of
from anticipate_cli.analysis.measurements import measurements
from anticipate_cli.analysis.proximity.audit import audit
from anticipate_cli.analysis.report import Report, fields_over_seeds, over_seeds
from anticipate_cli.analysis.statistics import mean, padded
from anticipate_cli.analysis.table import Table
from anticipate_cli.analysis.times.speeds import BIN, group_speeds
from anticipate_cli.analysis.times.stuck import stuck_people
from anticipate_cli.analysis.times.travel import ANTIPODE_SLACK, TRIM, antipode_radius, trips
from anticipate_cli.results.run import Run

TRIP_COLUMNS = ("travel_time", "route_length", "detour_ratio", "speed", "right_share")
MEASURED_TRIP_COLUMNS = ("travel_time", "detour_ratio", "right_share")


def summary(runs: Runs) -> Report:
    cases = runs.measure(_run_summary)
    rows, notes = [], []
    for case in cases:
        each = Table.of(case.values)
        rows.append(
            case.head
            | {"clean_runs": each["clean"].sum(), "people": mean(each["people"])}
            | {name: each[name].sum() for name in ("stuck", "no_route", "due")}
            | over_seeds("arrived_share", each["arrived_share"])
            | over_seeds("time_to_arrive", each["time_to_arrive"])
            | {"body_gap": each["body_gap"].min(), "wall_gap": each["wall_gap"].min()}
            | {"wall_crossings": each["wall_crossings"].sum(), "max_speed": each["max_speed"].max()}
            | {"max_over_free_speed": each["max_over_free_speed"].max()}
            | over_seeds("mean_turn_deg", each["mean_turn_deg"])
        )
        if (stuck := each["stuck"] > 0).any():
            worst = case.runs[int(each["stuck"].argmax())]
            notes.append(
                f"{case.label}: people are stuck in {stuck.sum()} of {len(stuck)} runs, the most in {worst}. "
                "`anticipate plot RUN --kind stuck` shows who, where and since when."
            )
    details = Table.of(head | value for case in cases for head, value in case.each())
    from_frames = "mean_turn_deg, and the gaps where nothing touches"
    return Report(Table.of(rows), details, notes=tuple(notes), from_frames=from_frames)


def _run_summary(run: Run) -> dict[str, Any]:
    found = audit(run)
    bound = run.agents[bound_for_a_place(run, tracks_of(run))]
    # A recording has no radii and no arrivals, which is not the same as overlapping or not arriving.
    simulated = math.isfinite(found.body_gap)
    stuck = math.nan if is_recording(run) else len(stuck_people(run).person)
    return {
        "clean": float(found.clean and not stuck) if simulated else math.nan,
        "people": found.agents,
        "stuck": stuck,
        "no_route": np.isfinite(run.agents["t_no_route"]).sum() if run.has_verdicts else math.nan,
        "due": math.nan if is_recording(run) else still_due(run),
        "arrived_share": mean(np.isfinite(bound["t_arrival"])) if simulated else math.nan,
        "time_to_arrive": mean(bound["t_arrival"] - bound["t_start"]),
        "last_arrival": bound["t_arrival"].max() if len(bound) else math.nan,
        **{name: value for name, value in found._asdict().items() if name not in ("agents", "arrived")},
        "cuts": run.totals.cuts if run.totals else math.nan,
    }


def travel(runs: Runs, *, trim: float = TRIM) -> Report:
    cases = runs.measure(lambda run: _people(run, trim))
    source = measurements("antipode")
    rows = []
    for case in cases:
        people, radii = zip(*case.values, strict=True)
        walkers = mean([run["walks"].sum() for run in people])
        row = (
            case.head | {"walkers": walkers} | over_seeds("arrived", [run["arrived"].sum() for run in people])
        )
        for name in TRIP_COLUMNS:
            row |= over_seeds(name, [mean(run[name][run["arrived"]]) for run in people])
        same_circle = np.abs(mean(radii) / source.table["radius"] - 1) < ANTIPODE_SLACK
        alike = source.table[same_circle & (source.table["people"] == walkers) & (trim == TRIM)]
        rows.append(row | {f"measured_{name}": mean(alike[name]) for name in MEASURED_TRIP_COLUMNS})
    table = Table.of(rows)
    details = Table.of(head | people for case in cases for head, (people, _) in case.each())
    measured = (source,) if np.isfinite(table["measured_travel_time"]).any() else ()
    return Report(table, details, measured, from_frames=", ".join(TRIP_COLUMNS[0 if trim else 1 :]))


def _people(run: Run, trim: float) -> tuple[dict[str, np.ndarray], float]:
    """A row for each person, and the radius if they cross a circle."""
    found, agents = trips(run, trim=trim), run.agents
    targets = np.array([*(target.name for target in run.targets), ""], object)
    columns = {
        "id": agents["id"],
        "group": np.array(run.group_names, object)[agents["group"]],
        **{name: agents[name] for name in ("radius", "v0", "t_request", "t_enter", "t_start", "t_arrival")},
        "target": targets[agents["target"]],
        **{name: getattr(found, name) for name in ("walks", "arrived", *TRIP_COLUMNS)},
    }
    return columns, antipode_radius(found)


def speeds(runs: Runs, *, start: float | None = None, end: float | None = None) -> Report:
    rows, curves = [], []
    for case in runs.measure(lambda run: group_speeds(run, start=start, end=end)):
        for group in dict.fromkeys(group for run in case.values for group in run):
            found = [run[group] for run in case.values if group in run]
            rows.append(
                case.key
                | {"group": group, "runs": len(found), "people": mean([run.people for run in found])}
                | fields_over_seeds(found, "speed", "median", "halted_share", "shuffling_share", "drift")
            )
            stack = padded([run.distribution for run in found], fill=0.0)
            bins = {"group": group, "speed": BIN * (np.arange(stack.shape[1]) + 0.5)}
            curves.append(case.key | bins | over_seeds("probability_density", stack))
    return Report(Table.of(rows), Table.of(curves))
