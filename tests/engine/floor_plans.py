"""Random floor plans with crowds, as scenarios."""

from hypothesis import strategies as st

from tests.engine.runs import EAST, WEST, box, crowd, door


def metres(low, high):
    return st.integers(round(100 * low), round(100 * high)).map(lambda centimetres: centimetres / 100)


@st.composite
def obstacles(draw, width, height):
    """Clear of the first and last two metres, where people start and end."""
    x, y = draw(metres(3, width - 3)), draw(metres(0, height))
    kind = draw(st.sampled_from(["pillar", "block", "wall with a door", "spike"]))
    if kind == "pillar":
        return [{"circle": {"center": [x, y], "radius": draw(metres(0.02, 1))}}]
    if kind == "block":
        half_x, half_y = draw(metres(0.01, 1)), draw(metres(0.01, 1.5))
        return [box(x - half_x, y - half_y, x + half_x, y + half_y)]
    if kind == "spike":
        tip = [x + draw(metres(-1, 1)), y + draw(st.sampled_from([-1, 1])) * draw(metres(0.5, 3))]
        return [{"polygon": [[x, y], [x + draw(metres(0.01, 0.5)), y], tip]}]
    thickness, half_door = draw(metres(0.01, 0.8)), draw(metres(0.25, 0.8))
    return [box(x, -2, x + thickness, y - half_door), box(x, y + half_door, x + thickness, height + 2)]


@st.composite
def groups(draw, width, height, periodic):
    ends = [(0, 2), (width - 2, width)]
    eastward = draw(st.booleans())
    (left, right), (far_left, far_right) = ends if eastward else ends[::-1]
    targets = [
        door(far_left + 0.5, 0, far_right - 0.5, height),
        {"each_in": box(far_left, 0, far_right, height)},
    ]
    target = draw(st.sampled_from([EAST if eastward else WEST] if periodic else targets))
    keys = {
        "radius": {"min": 0.15, "max": draw(metres(0.16, 0.26))},
        "speed": {"min": 0.8, "max": draw(metres(0.9, 2.5))},
    }
    extras = {
        "rate": metres(0.5, 5),
        "delay": metres(0, 3),
        "party_size": st.integers(2, 3),
        "impatience": st.fixed_dictionaries({"T_close": metres(5, 30)}),
    }
    keys |= draw(st.fixed_dictionaries({}, optional=extras))
    return crowd(draw(st.integers(1, 6)), box(left, 0, right, height), target, **keys)


@st.composite
def scenarios(draw, periodic=False):
    """The groups and the other keys for `scene_of`. Some have no route, and are refused."""
    width, height = draw(metres(7, 12)), draw(metres(3, 6))
    keys = {
        "walkable": box(0, 0, width, height),
        "obstacles": [
            shape for shapes in draw(st.lists(obstacles(width, height), max_size=4)) for shape in shapes
        ],
        "periodic": "x" if periodic else None,
        "seed": draw(st.integers(0, 1000)),
    }
    return draw(st.lists(groups(width, height, periodic), min_size=1, max_size=3)), keys
