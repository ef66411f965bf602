"""The replay page, used as a person would: by its controls, and by what is on the screen."""

import io
import shutil
from dataclasses import replace

import numpy as np
import pytest
import shapely
from matplotlib.colors import to_rgb
from PIL import Image
from playwright.sync_api import expect, sync_playwright

from anticipate_cli.plotting import style
from anticipate_cli.plotting.replay import payload
from anticipate_cli.plotting.replay.page import save_replay
from anticipate_cli.scene import Target
from tests.plotting.made_up import RADIUS, ring_road, room, shop, straight_run, ward
from tests.plotting.tower import evacuation
from tests.results.two_storeys import FIRST, GROUND, along, in_building

BLUE, ORANGE = style.PALETTE[:2]
QUIET = (
    "--disable-gpu --disable-quic --disable-background-networking --disable-component-update --disable-sync"
)


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET.split())


@pytest.fixture
def show(browser, tmp_path):
    """Opens a run's page, and fails the test on any script error or request for another file."""
    page = browser.new_page(viewport={"width": 900, "height": 600}, offline=True)
    path, errors, requests = tmp_path / "replay.html", [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: requests.append(request.url))

    def open_page(run):
        page.goto(save_replay(run, path).as_uri())
        expect(page.locator("#present")).to_contain_text("present", timeout=60_000)
        return page

    yield open_page
    page.close()
    assert errors == []
    assert requests == [path.as_uri()]


def settle(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")


def seek(page, time):
    page.locator("#scrub").fill(f"{time:g}")
    settle(page)


def pixels(page, colour):
    """Where a colour shows on the floor, as rows of (across, down)."""
    settle(page)
    shot = page.screenshot(style="header, footer, .card, #zoom { visibility: hidden }")
    difference = np.asarray(Image.open(io.BytesIO(shot)).convert("RGB")) - 255 * np.array(to_rgb(colour))
    return np.argwhere(np.abs(difference).sum(axis=2) < 3)[:, ::-1]


def disc(page, colour):
    """A body's centre on the screen, and the pixels per metre that its size implies."""
    found = pixels(page, colour)
    return found.mean(axis=0), (np.sqrt(len(found) / np.pi) + 0.5) / RADIUS


def test_scrubbing_moves_bodies_to_scale_and_between_frames(show):
    page = show(room())
    (start, scale), (other, _) = disc(page, BLUE), disc(page, ORANGE)
    assert (other - start) / scale == pytest.approx([8, -4], rel=0.04)
    seek(page, 2.55)
    moved = (disc(page, BLUE)[0] - start) / (other - start)[0] * 8
    assert moved == pytest.approx([2.55, 0], abs=0.02)


def test_playing_stops_at_the_end_and_starts_again(show):
    page = show(ring_road())
    page.select_option("#speed", "30")
    page.click("#play")
    expect(page.locator("#clock")).to_have_text("25.0 / 25.0 s", timeout=60_000)
    expect(page.locator("#play")).to_have_text("Play")
    page.select_option("#speed", "0.25")
    page.click("#play")
    page.click("#play")
    settle(page)
    assert float(page.input_value("#scrub")) < 20
    seek(page, 3)
    page.keyboard.press("ArrowRight")
    expect(page.locator("#clock")).to_have_text("3.1 / 25.0 s")


def test_zoom_holds_the_point_under_the_mouse_and_dragging_pans(show):
    page = show(room())
    centre, scale = disc(page, BLUE)
    page.mouse.move(*centre)
    page.mouse.wheel(0, -200)
    zoomed, larger = disc(page, BLUE)
    assert zoomed == pytest.approx(centre, abs=2) and larger > 1.4 * scale
    page.mouse.down()
    page.mouse.move(centre[0] + 120, centre[1] - 50, steps=3)
    page.mouse.up()
    assert disc(page, BLUE)[0] - zoomed == pytest.approx([120, -50], abs=2)
    expect(page.locator("#person")).to_be_hidden()
    page.click("#fit")
    assert disc(page, BLUE)[0] == pytest.approx(centre)


def test_plans_lie_ahead_and_can_be_hidden(show):
    page = show(room())
    seek(page, 1)
    centre, scale = disc(page, BLUE)
    assert reach(page, centre) / scale == pytest.approx(2, rel=0.05)
    page.uncheck("#plans")
    assert reach(page, centre) / scale < 0.3


def reach(page, centre):
    """How far to the right of a body the floor is not white."""
    white = pixels(page, "#ffffff")
    row = white[(white[:, 1] == round(centre[1])) & (white[:, 0] > centre[0])]
    return row[:, 0].min() - centre[0]


def test_clicking_a_person_shows_their_plan_and_facts(show):
    page = show(room())
    page.uncheck("#plans")
    centre, scale = disc(page, BLUE)
    page.mouse.click(*centre)
    expect(page.locator("#person")).to_contain_text("Person 0GroupeastSpeed1.00 m/s")
    assert reach(page, centre) / scale == pytest.approx(2, rel=0.05)
    page.mouse.click(centre[0], centre[1] - scale)
    expect(page.locator("#person")).to_be_hidden()


def test_colour_by_speed(show):
    page = show(room())
    fastest, standing = disc(page, BLUE)[0], disc(page, ORANGE)[0]
    page.select_option("#colour", "speed")
    expect(page.locator("#legend")).to_contain_text("Speed (m/s)")
    assert disc(page, "#fde725")[0] == pytest.approx(fastest, abs=2)
    assert disc(page, "#440154")[0][1] == pytest.approx((fastest[1] + standing[1]) / 2, abs=2)


def test_after_a_lap_people_are_back_where_they_started(show):
    page = show(ring_road())
    start = disc(page, BLUE)[0]
    seek(page, 20)
    assert disc(page, BLUE)[0] == pytest.approx(start, abs=1)
    page.mouse.click(*start)
    expect(page.locator("#person")).to_contain_text("Person 0")


def test_names_stay_text(show):
    name = "</title></script><!-- <b id=made>Café & $script</b>"
    targets = (Target(name, shapely.Point(5, 5)),)
    page = show(replace(room(), name=name, group_names=(name, "b", "c"), targets=targets, complete=False))
    page.mouse.click(*disc(page, BLUE)[0])
    for place in ("h1", "#legend", "#person"):
        expect(page.locator(place)).to_contain_text(name)
    assert page.title() == name
    assert page.locator("#made").count() == 0
    expect(page.locator("#notes")).to_contain_text("Incomplete run")


def test_doors_and_queues_follow_the_time(show):
    page = show(shop())
    seen = []
    for time in (1.9, 2):
        seek(page, time)
        seen.append(len(pixels(page, style.SHUT_DOOR)) > 0)
    assert seen == [False, True]
    page.evaluate("() => { CanvasRenderingContext2D.prototype.fillText = (text) => (window.written = text) }")
    for time, length in enumerate([1, 3, 2, 1]):
        seek(page, time)
        assert page.evaluate("written") == length
    expect(page.locator("#level")).to_be_hidden()


def test_counts_and_cards_tell_who_waits_and_who_is_in_a_refuge(show):
    page = show(ward())
    card, present = page.locator("#person"), page.locator("#present")
    expect(present).to_have_text("3 present (1 waiting for help)")
    expect(page.locator("#key")).to_have_text("refugelost in this casewaiting for help")
    assert len(pixels(page, style.LOST)) > 50
    page.mouse.click(*disc(page, ORANGE)[0])
    expect(card).to_contain_text("Statewaiting for help")
    expect(card).to_contain_text("Room<b id=made>Ward</b>")
    page.keyboard.press("Escape")
    seek(page, 2.9)
    expect(present).to_have_text("3 present")
    seek(page, 3)
    expect(present).to_have_text("3 present (1 in a refuge, 1 turned away)")
    sheltered, outside = disc(page, BLUE)[0], disc(page, style.STATIC)[0]
    page.mouse.click(*sheltered)
    expect(card).to_contain_text("Statein the refuge lobby")
    expect(card).not_to_contain_text("Room")
    page.mouse.click(*outside)
    expect(card).to_contain_text("Stateturned away from lobby, which is full")


def test_the_picker_shows_each_storey_with_its_own_people(show):
    run = evacuation()
    name = "<b id=made>top</b>"
    surfaces = [replace(one, name=name) if one.name == "floor 2" else one for one in run.building.surfaces]
    page = show(replace(run, building=replace(run.building, surfaces=tuple(surfaces))))
    options = ["Whole building", f"{name} (+6 m)", "floor 1 (+3 m)", "floor 0 (0 m)"]
    assert page.locator("#level option").all_text_contents() == options
    page.select_option("#level", index=1)
    page.mouse.click(*disc(page, BLUE)[0])
    expect(page.locator("#person")).to_contain_text(f"On{name}")
    assert page.locator("#made").count() == 0
    seek(page, 17)
    expect(page.locator("#present")).to_have_text("0 here, 2 present")
    assert len(pixels(page, style.CAR)) == 0
    page.keyboard.press("PageDown")
    expect(page.locator("#present")).to_have_text("2 here, 2 present")
    assert len(pixels(page, style.CAR)) > 100


def test_in_the_stacked_view_people_and_cars_are_at_their_height(show):
    page = show(evacuation())
    page.uncheck("#plans")
    riders, cars = [], []
    for time in (14, 17, 20):
        seek(page, time)
        riders.append(pixels(page, ORANGE).mean(axis=0))
        cars.append(np.median(pixels(page, style.CAR), axis=0))
    first, second = np.diff(riders, axis=0)
    assert first == pytest.approx(second, abs=1) and abs(first[0]) < 1 and first[1] > 50
    assert np.diff(cars, axis=0) == pytest.approx(np.array([first, second]), abs=3)
    page.locator("#turn").fill("90")
    turned = pixels(page, ORANGE).mean(axis=0)
    assert np.hypot(*(turned - riders[-1])) > 10
    page.mouse.click(*turned)
    expect(page.locator("#person")).to_contain_text("Onlift")


def test_nobody_is_shown_in_a_gap_of_their_track(show):
    walk = along((2, 5, GROUND), (4, 5, FIRST), (6, 5, GROUND), (8, 5, GROUND))
    page = show(in_building(walk).on_level("ground"))
    for time, present in ((1, 1), (3, 0), (5, 1)):
        seek(page, time)
        expect(page.locator("#present")).to_have_text(f"{present} present")


def test_thinning_keeps_the_moment_at_which_each_person_leaves(show, monkeypatch):
    monkeypatch.setattr(payload, "MOST_POSITIONS", 12)
    run = room()
    rows = run.trajectory
    page = show(replace(run, trajectory=rows[(rows["id"] != 0) | (rows["frame"] <= 23)], plans=()))
    expect(page.locator("#notes")).to_contain_text("a position every 0.9 s")
    start, scale = disc(page, BLUE)
    seek(page, 2.3)
    assert (disc(page, BLUE)[0] - start) / scale == pytest.approx([2.3, 0], abs=0.1)
    seek(page, 2.4)
    expect(page.locator("#present")).to_have_text("2 present")


def test_a_long_run_is_thinned_to_the_limits(monkeypatch):
    monkeypatch.setattr(payload, "MOST_POSITIONS", 5000)
    monkeypatch.setattr(payload, "MOST_ATOMS", 5000)
    data = payload.payload(straight_run([(0, y) for y in range(50)], [(1, 0)] * 50, duration=100))
    plans = data["plans"]
    assert 4000 < sum(data["people"]["samples"]) < 5100
    assert 4000 < sum(plans["counts"]) * len(plans["ahead"]) < 5500
    assert plans["thinned"] and plans["ahead"][-1] == pytest.approx(2)
