"""Design flows: the most that an authority lets an opening or a flight pass, by its width."""

from typing import NamedTuple

_LEAST_EFFECTIVE_WIDTH = 0.05
"""m. The boundary layers never take all of a width, so that no way is shut by the rule alone."""


class Design(NamedTuple):
    door_flow: float
    """People per second and metre of effective width, on the level and on ramps."""
    stair_flow: float
    """The same on stairs and escalators."""
    boundary: float
    """Metres on each side of an opening that nobody uses."""

    def effective_width(self, width: float) -> float:
        """What is left of a clear width without its two boundary layers, m."""
        return max(width - 2 * self.boundary, _LEAST_EFFECTIVE_WIDTH)

    def flow(self, width: float, kind: str = "door") -> float:
        """The design flow in people per second.

        Args:
            width: The clear width, m.
            kind: "stairs" and "escalator" have `stair_flow`. Any other kind of way has `door_flow`.
        """
        specific = self.stair_flow if kind in ("stairs", "escalator") else self.door_flow
        return specific * self.effective_width(width)


SFPE = Design(door_flow=1.316, stair_flow=1.01, boundary=0.15)
"""The greatest specific flows of the SFPE Handbook's hydraulic method, with steps of 18 by 28 cm."""
