import base64
import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from playwright.sync_api import sync_playwright
from scipy import stats

import anticipate_cli
from anticipate_cli.reporting import wording
from anticipate_cli.reporting.comparison import comparisons, difference
from anticipate_cli.reporting.findings import gather
from anticipate_cli.reporting.numbers import duration
from tests.cli.command_line import exit_code
from tests.plotting.test_replay import QUIET
from tests.results.test_version_1 import RESULT

MARKUP = "<img src=//x.test/a>\"'&amp; $x^$ 出口"


def hall(name, speed, duration=20):
    people = {"name": MARKUP, "count": 3, "region": {"rectangle": [0, 0, 2, 2]}, "speed": speed}
    return {
        "name": name,
        "duration": duration,
        "model": {"preset": "calibrated"},
        "output": {"probe": 0, "plans": 0, "fields": 0},
        "geometry": {"walkable": {"rectangle": [0, 0, 6, 2]}},
        "targets": {"</td></table><script>": {"rectangle": [5, 0, 6, 2], "exit": True}},
        "agents": [people | {"target": "</td></table><script>"}],
    }


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    """The alphabet's order is not the one in which they are named."""
    root = tmp_path_factory.mktemp("cases")
    cases = {"slow": hall("zslow", 0.6), "fast": hall(MARKUP, 1.8), "cut": hall("cut", 0.6, duration=1)}
    for folder, scenario in cases.items():
        for seed in range(3):
            anticipate_cli.run(scenario | {"seed": seed}, root / folder / f"{seed}.h5", threads=1, quiet=True)
    return [root / folder for folder in cases]


@pytest.fixture(scope="module")
def opened(folders):
    """The report in a browser, and what it asked for."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("needs Chromium on the PATH")
    path = folders[0].with_name("report.html")
    assert exit_code("report", *folders, "-o", path, "--title", MARKUP) == 0
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=QUIET.split()).new_page(offline=True)
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        yield SimpleNamespace(page=page, requests=requests, path=path)


def row(page, heading):
    return page.locator("tr", has_text=heading).first.locator("td").all_inner_texts()[1:]


def test_it_is_one_file_in_which_names_stay_text(opened):
    page = opened.page
    assert opened.requests == [opened.path.as_uri()]
    assert page.title() == page.inner_text("h1") == MARKUP
    assert page.locator("script").count() == 0
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 100)")
    assert page.locator("td", has_text="</td></table><script>").count() > 0
    assert page.locator("th").all_inner_texts()[1:4] == ["1: zslow", f"2: {MARKUP}", "3: cut"]


def test_its_figures_are_those_of_the_runs(opened, folders):
    def slowest(folder):
        return max(anticipate_cli.read(path).agents["t_arrival"].max() for path in folder.glob("*.h5"))

    slow, fast = (f"{slowest(folder):.1f}" for folder in folders[:2])
    assert row(opened.page, "Time to clear, 95th centile") == [slow, fast, "\N{EN DASH}"]
    assert row(opened.page, "Runs that clear") == ["3", "3", "0"]
    text = opened.page.inner_text("body")
    assert "None of the 3 runs clears" in text and "3: cut: 3 of 3 runs" in text
    assert "shorter, beyond the noise" in text and "unknown, as some runs did not clear" in text


def test_the_scenario_that_it_holds_repeats_the_run(opened, folders, tmp_path):
    address = opened.page.get_attribute("a[download='case-2.yaml']", "href")
    (tmp_path / "case-2.yaml").write_bytes(base64.b64decode(address.partition(",")[2]))
    again = anticipate_cli.run(anticipate_cli.load(tmp_path / "case-2.yaml", seed=1), tmp_path / "again.h5")
    np.testing.assert_array_equal(again.trajectory, anticipate_cli.read(folders[1] / "1.h5").trajectory)


def test_one_run_of_the_first_release_is_compared_without_a_verdict(folders):
    findings = gather([folders[0] / "0.h5", RESULT], None, {})
    verdicts = {quantity: verdict for quantity, verdict, *_ in comparisons(findings, findings.cases[1])}
    assert verdicts["Delay in jams (person-s)"] == "one run cannot tell"


def test_cases_with_one_name_go_by_their_settings(tmp_path):
    for index, seconds in enumerate((1, 0.4)):
        scenario = anticipate_cli.load(hall("hall", 1), {"duration": seconds})
        anticipate_cli.run(scenario, tmp_path / f"{index}.h5", threads=1, quiet=True)
    findings = gather([tmp_path / "1.h5", tmp_path / "0.h5"], None, {})
    labels = ["1: duration = 0.4", "2: duration = 1"]
    assert [case.label for case in findings.cases] == findings.summary.table["name"].tolist() == labels
    short, long = findings.service.table["person_time"]
    assert short < long and "duration" in findings.congestion.table


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("walk.txt", "it is a recording"),
        ("walk.txt -o walk.txt", "must end in .html"),
        ("no.h5", "no such file"),
    ],
)
def test_what_is_no_result_is_refused(tmp_path, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(tmp_path)
    Path("walk.txt").write_text("# framerate: 1\n# id frame x/m y/m\n1 0 0 0\n1 1 1 0\n")
    assert exit_code("report", *arguments.split()) == 2
    assert message in capsys.readouterr().err
    assert [path.name for path in tmp_path.rglob("*") if path.is_file()] == ["walk.txt"]


def test_a_difference_has_welch_s_interval():
    rng = np.random.default_rng(0)
    first, other = rng.normal(60, 1, 30), rng.normal(62, 4, 6)
    expected = stats.ttest_ind(other, first, equal_var=False).confidence_interval(0.95)
    assert difference(first, other)[1:] == pytest.approx(tuple(expected))
    assert not difference(np.full(3, 0.1), np.full(7, 0.1)).exceeds_noise


def test_a_long_time_is_also_given_in_minutes():
    assert [duration(time) for time in (43.61, 399.7)] == ["43.6 s", "400 s (6:40 min)"]


def test_the_assumptions_are_those_that_were_given_and_not_those_that_were_drawn(tmp_path):
    data = hall("hall", None, duration=0.2) | {"profiles": {"adult": {"speed": {"mean": 1.19, "sd": 0.2}}}}
    few = data["agents"][0] | {"name": "few", "count": 2, "region": {"rectangle": [0, 0, 5, 2]}}
    data["agents"] = [few | {"profile": "adult"}, few | {"profile": {"adult": 0.5, "wheelchair": 0.5}}]
    run = anticipate_cli.run(data, tmp_path / "hall.h5", threads=1, quiet=True)
    radius = f"{run.scenario['model']['radius']:g}"
    assert [row[5:7] for row in wording.groups(run)] == [["mean 1.19, sd 0.2", radius], ["by profile"] * 2]
    assert [[*row[:3], row[-1]] for row in wording.profiles(run)] == [
        ["few (adult)", "", "mean 1.19, sd 0.2", radius],
        ["few (wheelchair)", "stairs", "mean 0.69, sd 0.35, min 0.2, max 1.18", "0.35"],
    ]
