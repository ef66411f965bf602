"""The notes on the rooms or the doors of a plan that are missing from its scenario, or differ there."""

from collections import defaultdict


class Remarks:
    """Those on one kind of thing, such as "rooms". Every one is named, however many there are."""

    def __init__(self, kind: str) -> None:
        self._kind = kind
        self._named: dict[str, list[str]] = defaultdict(list)

    def left_out(self, name: str, reason: str) -> None:
        """The reason is a clause in the plural, such as "they are out of doors"."""
        self._named[f"Left out, as {reason}"].append(name)

    def differs(self, name: str, own: str, stated: str, reason: str) -> None:
        """With its size in the scenario and in the model, and a reason as for `left_out`."""
        self._named[f"Not as in the model, as {reason}"].append(f"{name} ({own}, not {stated})")

    def lines(self) -> list[str]:
        """One for each reason."""
        return [
            f"{start}: the {self._kind} {'; '.join(sorted(names))}."
            for start, names in sorted(self._named.items())
        ]
