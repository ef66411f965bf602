"""Saying which figures would need frames that `output.interval` left out."""

from anticipate_cli.analysis.report import EVERY_FIGURE
from anticipate_cli.results.run import Run


class MissingFrames:
    """Collects the intervals of the runs that do not hold every step."""

    def __init__(self) -> None:
        self._intervals: set[float] = set()
        self._lacks_records = False

    def add(self, run: Run) -> None:
        if run.is_thinned:
            self._intervals.add(round(1 / run.fps, 6))
            self._lacks_records |= run.ending is None

    def notes(self, from_frames: str) -> list[str]:
        """A note if one is due, for an analysis that measures what is named here in the stored frames.

        Earlier releases recorded little besides the frames, so in their files any figure may depend on them.
        """
        what = EVERY_FIGURE if self._lacks_records else from_frames
        if not (self._intervals and what):
            return []
        seconds = " or ".join(f"{interval:g}" for interval in sorted(self._intervals))
        return [
            f"output.interval stored a frame only every {seconds} s. The missing frames could change {what}. "
            "To be exact, run again without output.interval."
        ]
