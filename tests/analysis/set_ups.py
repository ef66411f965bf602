"""Small buildings for egress studies, as scenarios."""

import anticipate_cli

BASE = {"model": {"preset": "calibrated"}, "output": {"probe": 0, "plans": 0, "fields": 0}}


def boxes(*corners):
    return [{"rectangle": list(one)} for one in corners]


def simulated(data, path, **changes):
    return anticipate_cli.run(BASE | data | changes, path, threads=1, quiet=True)


def started(data, path, **changes):
    """A run of one step, which holds the set-up and no times."""
    return simulated(data, path, duration=0.2, **changes)


def hall(people, west=0.8, east=0.8, region=(0, 0, 8, 6)):
    """8 by 6 m. A doorway of each width leads through a thin wall to a yard with an exit."""
    ways = [(-0.2, 3 - west / 2, 0, 3 + west / 2), (8, 3 - east / 2, 8.2, 3 + east / 2)]
    return {
        "name": "hall",
        "duration": 120,
        "geometry": {"walkable": boxes((0, 0, 8, 6), *ways, (-3, 0, -0.2, 6), (8.2, 0, 11, 6))},
        "targets": {
            "west": {"rectangle": [-3, 0, -2, 6], "exit": True},
            "east": {"rectangle": [10, 0, 11, 6], "exit": True},
        },
        "agents": [{"name": "guests", "count": people, "region": boxes(region), "target": ["west", "east"]}],
    }


def design_guide():
    """90 people in 10 by 10 m, a door of 1 m, a stair of 10 by 1.2 m, and another door of 1 m."""
    return {
        "levels": {
            "ground": {"walkable": boxes((20.1, 4.4, 21.6, 5.6), (21.6, 4.5, 21.8, 5.5), (21.8, 3, 24, 7))},
            "first": {
                "elevation": 5.41,
                "walkable": boxes((0, 0, 10, 10), (10, 4.5, 10.2, 5.5), (10.2, 4.4, 11.7, 5.6)),
            },
        },
        "stairs": {
            "main": {
                "from": {"level": "ground", "edge": [[20.1, 4.4], [20.1, 5.6]]},
                "to": {"level": "first", "edge": [[11.7, 4.4], [11.7, 5.6]]},
            }
        },
        "doors": {
            "upper": {"level": "first", "line": [[10.1, 4.5], [10.1, 5.5]]},
            "lower": {"level": "ground", "line": [[21.7, 4.5], [21.7, 5.5]]},
        },
        "targets": {"street": {"level": "ground", "rectangle": [22.5, 3, 24, 7], "exit": True}},
        "agents": [{"level": "first", "count": 90, "region": boxes((0, 0, 10, 10)), "target": "street"}],
    }


def nine_storeys():
    """300 people on each of eight upper storeys; at each end a stair of 1.12 m, behind doors of 0.91 m."""
    lobbies = (-1.6, 0, -0.2, 2.44), (91.2, 0, 92.6, 2.44)
    levels = ["ground", "storey"]
    return {
        "levels": {
            "ground": {"walkable": boxes(*lobbies, (-0.2, 0.2, 91.2, 1.11), (0, -1, 91, 2.44))},
            "storey": {
                "elevation": 3.66,
                "repeat": {"count": 8, "height": 3.66, "first": 2},
                "walkable": boxes(*lobbies, (-0.2, 0.765, 91.2, 1.675), (0, 0, 91, 2.44)),
            },
        },
        "stairwells": {
            "west": {"levels": levels, "edge": [[-1.6, 0], [-1.6, 2.44]], "run": [-2.85, 0], "width": 1.12},
            "east": {"levels": levels, "edge": [[92.6, 0], [92.6, 2.44]], "run": [2.85, 0], "width": 1.12},
        },
        "doors": {
            "west-exit": {"level": "ground", "line": [[-0.1, 0.2], [-0.1, 1.11]]},
            "east-exit": {"level": "ground", "line": [[91.1, 0.2], [91.1, 1.11]]},
        },
        "targets": {"street": {"level": "ground", "rectangle": [2.5, -1, 88.5, 2.44], "exit": True}},
        "agents": [{"level": "storey", "count": 300, "region": boxes((0, 0, 91, 2.44)), "target": "street"}],
    }


def behaviour_guide():
    """300 people in 61 by 9.1 m, and at each end a door of 0.81 m to a stair of 15.2 by 1.12 m."""
    landings = (-1.4, 4, -0.2, 5.12), (61.2, 4, 62.4, 5.12)

    def stair(top, foot):
        edges = {"to": ("first", top), "from": ("ground", foot)}
        return {end: {"level": level, "edge": [[x, 4], [x, 5.12]]} for end, (level, x) in edges.items()}

    return {
        "levels": {
            "ground": {"walkable": boxes((-17, 3, -14.2, 6), (75.2, 3, 78, 6))},
            "first": {
                "elevation": 8.2,
                "walkable": boxes((0, 0, 61, 9.1), (-0.2, 4.15, 61.2, 4.96), *landings),
            },
        },
        "stairs": {"west": stair(-1.4, -14.2), "east": stair(62.4, 75.2)},
        "doors": {
            "west-door": {"level": "first", "line": [[-0.1, 4.15], [-0.1, 4.96]]},
            "east-door": {"level": "first", "line": [[61.1, 4.15], [61.1, 4.96]]},
        },
        "targets": {
            "yard": {"level": "ground", "rectangle": [-17, 3, -15, 6], "exit": True},
            "street": {"level": "ground", "rectangle": [76, 3, 78, 6], "exit": True},
        },
        "agents": [
            {"level": "first", "count": 300, "region": boxes((0, 0, 61, 9.1)), "target": ["yard", "street"]}
        ],
    }
