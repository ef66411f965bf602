"""The model's parameters. presets.py fills them, and docs/model.md gives the formulas."""

import math
from typing import Any, Literal, Self, TypeAlias

from pydantic import BaseModel, ConfigDict, Field, model_validator

from anticipate_cli.constants import POINT_REACH
from anticipate_cli.presets import PRESETS, edition_for

ALPHA = 0.5
"""Prefactor of the speed cost. It only sets the unit of cost."""

EQUILIBRATION = 5
"""Plans relax for so many tau_0 at the start, and in each t_cor after it."""

__all__ = ["ALPHA", "EQUILIBRATION", "POINT_REACH", "PRESETS", "Model"]

Motivation: TypeAlias = Literal["low", "normal", "high"]
_DRAGS = ("drag", "crowding", "following_gap")
"""The keys that turn on the forms of the drag."""


class Model(BaseModel):
    """The `model` section of a scenario. Any key overrides the preset."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    preset: Literal["paper", "calibrated"] = Field("paper", description="Fills every key that is left out.")
    solver: Literal["fast", "reference"] = Field("fast", description="Implicit, or the paper's explicit one.")
    dt: float = Field(0.1, ge=0.005, le=0.5, description="Time step, s.")
    T_ant: float = Field(4.0, gt=0, description="Anticipation horizon, s.")
    inverse_Pe: float = Field(0.1, ge=0, le=1, description="Uncertainty per metre of plan; 0 is no noise.")
    radius: float = Field(0.2, ge=0.05, le=1, description="Body radius where a group gives none, m.")
    speed: float = Field(1.3, gt=0, le=10, description="Free speed where a group gives none, m/s.")
    speed_spread: float = Field(0.0, ge=0, le=0.3, description="Its standard deviation, as a share of it.")
    beta: float = Field(2.0, gt=1, le=4, description="Exponent of the speed cost.")
    v_halt: float = Field(0.0, ge=0, description="The halting cost's v*, m/s; 0 is off, the paper uses 0.5.")
    halting: Literal["polynomial", "kink"] = Field("polynomial", description="That cost's form below v*.")
    well_width: float = Field(0.1, ge=0.01, le=1, description="Width lambda of the target well, m.")
    b_contact: float = Field(300.0, gt=0, le=1e5, description="Stiffness of bodies, 1/m2.")
    b_obstacles: float = Field(300.0, gt=0, le=1e5, description="Stiffness of walls, 1/m2.")
    b_social: float = Field(1.0, ge=0, le=100, description="Strength of the social term.")
    sigma: float = Field(0.2, ge=0.01, le=1, description="Range of the social term, m.")
    social_fade: float = Field(0.0, ge=0, description="Rate at which it fades along the plan, 1/s.")
    heading_length: float = Field(1.5, ge=0.01, description="Walk over which the heading is averaged, m.")
    encounter: float = Field(0.0, ge=0, le=5, description="Cost of a passing that grazes someone; 0 is off.")
    encounter_range: float = Field(0.15, ge=0.02, le=1, description="Gap over which it falls by e, m.")
    following_gap: float = Field(0.0, ge=0, le=5, description="Gap at which people slow down, m; 0 is off.")
    standstill_gap: float = Field(0.15, ge=0, le=1, description="Gap at which they stop, m.")
    trail_width: float = Field(0.0, ge=0, le=100, description="Widens the lane for those who leave it, m.")
    low_speed: float = Field(0.907, ge=0.1, le=2, description="Factor on `speed` for a low motivation.")
    low_room: float = Field(4.15, ge=0, le=10, description="Factor on the room kept with a low motivation.")
    high_speed: float = Field(1.11, ge=0.1, le=2, description="Factor on `speed` for a high motivation.")
    high_room: float = Field(0.058, ge=0, le=5, description="Factor on the room kept with a high motivation.")
    drag: float = Field(0.0, ge=0, le=100, description="Release 0.1: drag from someone in touch ahead.")
    drag_range: float = Field(0.15, ge=0.01, le=1, description="Gap over which the drag falls by e, m.")
    crowding: float = Field(0.0, ge=0, le=100, description="Release 0.2: drag from someone in touch ahead.")
    time_gap: float = Field(0.3, ge=0.01, le=2, description="Free walk over which that drag falls by e, s.")
    lane_width: float = Field(0.3, ge=0.05, le=1, description="Offset over which a drag falls by e, m.")
    passing_width: float = Field(0.3, ge=0.05, le=1, description="The same for oncoming people, m.")
    gap_spread: float = Field(0.0, ge=0, le=1, description="Spread of the gaps kept, over people and time.")
    swerve: float = Field(1.0, ge=0, le=2, description="Share of the drag's sideways slope that steers.")
    courtesy: float = Field(
        0.0, ge=0, le=2, description="Share that people bear of the delay that they cause."
    )
    wall_aversion: float = Field(0.0, ge=0, le=20, description="Turn away from a wall that one touches, 1/m.")
    top_speed: float = Field(0.0, ge=0, le=10, description="Bound on a step over the free speed; 0 is none.")
    walk_on: float = Field(0.0, ge=0, le=10, description="Time for which leavers still slow those behind, s.")
    gathering_density: float = Field(0.0, ge=0, le=6, description="At which people gather, 1/m2; 0 is off.")
    reaction_time: float = Field(0.0, ge=0, le=2, description="The drag sees gaps this far ahead, s.")
    opening_time: float = Field(0.0, ge=0, le=2, description="It sees a gap that opens this much further, s.")
    side: Literal["right", "left", "none"] = Field("none", description="Side kept to when meeting people.")
    side_strength: float = Field(7.0, ge=0, le=20, description="Strength of that preference, 1/m.")
    wall_margin: float = Field(0.0, ge=0, le=0.5, description="Gap that people like to keep to walls, m.")
    inertia: float = Field(0.0, ge=0, le=5, description="Time in which a step adapts to the plan, s.")
    cohesion: float = Field(1.0, ge=0, le=10, description="Pull that keeps a party together.")
    replan: bool = Field(False, description="Whether people who are stuck search for a better plan.")
    mean_field: bool = Field(True, description="Whether routes beyond the horizon account for the crowd.")
    halo_width: float = Field(0.6, ge=0.1, le=2, description="A walker's halo before uncertainty, m.")
    halos: Literal["averaged", "instant"] = Field("averaged", description="Averaged as in the paper, or not.")
    crowd_cost: Literal["social", "delay"] = Field("social", description="What the mean field charges for.")
    half_speed_density: float = Field(2.0, gt=0, description="For `delay`: density that halves speed, 1/m2.")
    t_cor: float = Field(1.0, ge=0.05, le=10, description="Real time in which a plan is renewed, s.")
    restart: float = Field(5.0, ge=0, le=20, description="Relaxation after a cut, in tau_0; 0 is none.")
    rest: bool = Field(False, description="Whether those who stand undisturbed stop planning, to save time.")
    sweep_step: float = Field(1.0, ge=0.01, le=4, description="The fast solver's step h in artificial time.")
    least_sweeps: int = Field(32, ge=1, le=1000, description="Per time step; h shrinks to allow so many.")

    @model_validator(mode="before")
    @classmethod
    def _fill_from_preset(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        preset = str(given.get("preset", "paper"))
        return (edition_for(given).values if preset == "calibrated" else {}) | given

    @model_validator(mode="after")
    def _has_one_sound_drag(self) -> Self:
        if len(forms := [key for key in _DRAGS if getattr(self, key) > 0]) > 1:
            raise ValueError(f"{forms[0]} and {forms[1]} are two forms of one term: set one of them to 0")
        widest = self.standstill_gap * max(1, self.low_room, self.high_room)
        if 0 < self.following_gap < 1.1 * widest:
            raise ValueError(
                f"following_gap must be 10% over the longest gap at which people stop, {widest:g} m "
                "(standstill_gap times the larger of 1, low_room and high_room)"
            )
        return self

    def speed_for(self, motivation: Motivation) -> float:
        """The mean free speed, in m/s, of people with this motivation who are given none."""
        return self.speed * {"low": self.low_speed, "normal": 1.0, "high": self.high_speed}[motivation]

    def room_for(self, motivation: Motivation) -> float:
        """The factor on the room that people with this motivation keep."""
        return {"low": self.low_room, "normal": 1.0, "high": self.high_room}[motivation]

    @property
    def links(self) -> int:
        """N, the number of links in a plan."""
        return math.floor(self.T_ant / self.dt + 1e-9)

    @property
    def tau_0(self) -> float:
        """The slowest relaxation time of a free chain, exactly."""
        return self.dt / (8 * ALPHA * math.sin(math.pi / (4 * self.links + 2)) ** 2)

    @property
    def tau_step(self) -> float:
        """The artificial time for which plans relax before each step."""
        return EQUILIBRATION * self.tau_0 * self.dt / self.t_cor
