"""Grouping runs, options, tables and charts: what all analyses share."""

import sys
from dataclasses import replace

import numpy as np
import pytest
import shapely
from matplotlib.text import Text

from anticipate_cli.analysis.catalog import ANALYSES, analyze
from anticipate_cli.analysis.statistics import pooled_ratio
from anticipate_cli.analysis.table import Table
from anticipate_cli.errors import InputError
from anticipate_cli.network.rooms import Network
from anticipate_cli.plotting.charts import plot_report
from anticipate_cli.plotting.style import save_figure
from anticipate_cli.scene import Target
from tests.analysis import walks
from tests.analysis.walks import stream
from tests.results.written import write_walk

EXIT = Target("out", shapely.box(50, -3, 51, 3), exit=True)
SUITABLE = {
    "flow": lambda seed: walks.through_a_door(0.5 + seed),
    "queues": lambda seed: walks.gated(4, 2 + seed),
    "rooms": lambda seed: walks.through_a_door(0.5 + seed),
    "openings": lambda seed: replace(walks.through_a_door(1), network=Network(), targets=(EXIT,)),
    "steady-flow": lambda seed: walks.through_a_door(0.5 + seed),
    "encounters": lambda seed: walks.run_of(walks.straight([(0, 0), (4, 0.5 + seed)], [(1, 0), (-1, 0)], 4)),
    "evacuation": lambda seed: walks.run_of(walks.straight([(0, 0)], [(1, 0)], 4), arrivals=2 + seed),
    "route-choice": lambda seed: walks.past_a_pillar(4, seed),
    "pair-distribution": walks.crossed_crowd,
    **dict.fromkeys(["rmsd", "modes", "dressed-peclet"], lambda seed: walks.free_chain(seed, tau_0s=20)),
}


def test_runs_are_grouped_by_settings_and_only_those_that_differ_are_shown():
    runs = [
        stream(5, speed, seed=seed, settings={"duration": 4, "model.T_ant": horizon})
        for horizon, seed, speed in [(10, 0, 0.5), (2, 0, 1), (2, 1, 1.2)]
    ]
    report = analyze("speeds", runs)
    assert report.keys == ("name", "model.T_ant")
    assert (report.table["model.T_ant"].tolist(), report.table["runs"].tolist()) == ([2, 10], [2, 1])


def test_an_edited_scenario_is_another_case_and_a_repeated_seed_counts_once():
    first = stream(5, 1, seed=0)
    edited = replace(first, scenario=first.scenario | {"duration": 9})
    report = analyze("speeds", [first, edited, first])
    assert [(row["name"], row["runs"]) for row in report.table.rows()] == [("walk", 1), ("walk (2)", 1)]
    assert "repeats another run" in str(report)


def test_a_folder_gives_its_finished_results(tmp_path):
    with pytest.raises(InputError, match="no finished results"):
        analyze("summary", tmp_path)
    write_walk(tmp_path / "walk.h5")
    for other in ("next.partial.h5", "walk.txt", "._walk.h5"):
        (tmp_path / other).write_text("not a result")
    assert analyze("summary", tmp_path).details["run"].tolist() == ["walk"]


@pytest.mark.parametrize(
    ("analysis", "options", "message"),
    [
        ("lane", {}, "did you mean lanes"),
        ("summary", {"start": 1}, "summary takes no --start"),
        ("speeds", {"start": 3, "end": 2}, "must come before"),
        ("speeds", {"start": 30}, "covers 0 to 4 s"),
        ("speeds", {"end": float("nan")}, "must be a number"),
        ("maps", {"cell": 0}, "at least"),
        ("flow", {"line": "1,2,3"}, "four numbers"),
        ("flow", {"line": (1, 1, 1, 1)}, "different ends"),
        ("fundamental-diagram", {"area": "0,0,0,2"}, "encloses nothing"),
        ("fundamental-diagram", {"area": "0,5,4,9"}, "nobody walks"),
        ("evacuation", {}, "place to reach"),
        ("pair-distribution", {}, "people who stand"),
    ],
)
def test_a_bad_request_names_its_cause(analysis, options, message):
    with pytest.raises(InputError, match=message):
        analyze(analysis, stream(5, 1), **options)


def test_the_error_of_a_pooled_ratio_is_the_standard_error_for_equal_weights():
    values = np.array([1.0, 2.0, 6.0])
    assert pooled_ratio(5 * values, [5, 5, 5]) == pytest.approx((3, values.std(ddof=1) / np.sqrt(3)))


def test_a_table_prints_errors_beside_values_and_hides_empty_columns():
    table = Table.of(
        [
            {"name": "a", "v": np.array([1.0, 20]), "v_se": np.array([0.1, np.nan]), "none": np.nan},
            {"name": "b"},
        ]
    )
    assert str(table).splitlines() == ["name  v", "a     1.00 ± 0.10", "a     20", "b     -"]


def test_a_table_becomes_a_data_frame_or_says_what_to_install(monkeypatch):
    table = Table.of([{"name": "a", "v": np.array([1.0, 2])}, {"name": "b"}])
    frame = table.to_pandas()
    assert (frame["name"].tolist(), frame["v"].sum(), frame["v"].isna().sum()) == (["a", "a", "b"], 3, 1)
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        table.to_pandas()


@pytest.mark.parametrize("analysis", ANALYSES)
def test_every_chart_names_its_cases_and_credits_its_measurements(analysis, tmp_path):
    make = SUITABLE.get(analysis, lambda seed: walks.counterflow([0.5, 0.6 + seed / 9], [2, 2.1]))
    runs = [
        replace(make(seed), seed=seed, settings={"model.side": side})
        for side in ("$_$", "b")
        for seed in (0, 1)
    ]
    report = analyze(analysis, runs)
    figure = plot_report(report)
    save_figure(figure, tmp_path / "chart.svg")
    words = " ".join(" ".join(text.get_text() for text in figure.findobj(Text)).split())
    assert r"side = \$_\$" in words
    assert "side = b" in words
    assert all(source.label in words and source.credit[:30] in words for source in report.measured)
    figure.draw_without_rendering()
    for credit in figure.texts:
        box = credit.get_window_extent()
        assert figure.bbox.contains(*box.p0) and figure.bbox.contains(*box.p1)
        assert not any(box.overlaps(other.get_tightbbox()) for other in [*figure.axes, *figure.legends])


def test_the_diagram_draws_the_numbers_of_its_table():
    runs = [stream(count, 20 / count, settings={"agents.0.count": count}) for count in (50, 25)]
    curve = plot_report(analyze("fundamental-diagram", runs)).axes[0].lines[0]
    assert curve.get_xydata() == pytest.approx(np.array([[1, 0.8], [2, 0.4]]))
