# The fit of the `calibrated` preset: python -m validation.calibrate, or anticipate calibrate on this file.
# The values are those of recorded/figures.py, experiments/ and anticipate_cli/analysis/data/, which credit them.
# A target weighs as 1 / tolerance squared. The flows of doors weigh most, since they decide how long a place takes
# to clear.
# The bounds lie round values that were found by trial, and the search is local. No values bring both thin doors
# within a tenth of their flows, so the wider one weighs more: its error would be on the unsafe side.
# The preset is the result, but for reaction_time and inertia. docs/validation.md says why those are lower.
fit:
  model.following_gap: [1.44, 1.6]
  model.standstill_gap: [0.1, 0.125]  # With more, the densest file of RiMEA 16 stands.
  model.lane_width: [0.195, 0.235]     # With more, a neck of 1 m falls into single file.
  model.passing_width: [0.62, 0.82]
  model.trail_width: [13, 25]
  model.reaction_time: [0.85, 1.15]    # With more, plans need more sweeps.
  model.inertia: [0.28, 0.42]
  model.gap_spread: [0.23, 0.28]
  model.swerve: [0.6, 0.95]
  model.side_strength: [2.5, 3.8]
  model.wall_aversion: [3.2, 4]
  model.encounter: [0.42, 0.54]        # With less, people settle a crossing too late.
  model.low_speed: [0.85, 0.97]
  model.low_room: [3.5, 4.7]
  model.high_speed: [1.06, 1.18]
  model.high_room: [0, 0.12]
seeds: 1
rounds: 1  # The bounds are narrow enough for one surface. Further rounds only move along the trade-offs.
set:
  # This replaces the whole section, so no scenario keeps a key of its own. The fit takes twice the preset's
  # sweeps, so that no key makes up for a plan that has not relaxed.
  model: {preset: calibrated, least_sweeps: 24}
cases:
  # Doors.
  - scenario: recorded/scenarios/thin-door-70.yaml
    measures:
      - <<: &narrow-door {analysis: steady-flow, line: [-0.5, -4.05, 2.3, -4.05], area: [0, -3.8, 1.8, -1.8]}
        column: flow
        value: 1.61
        tolerance: 0.12
      - {<<: *narrow-door, column: density, value: 2.85, tolerance: 0.57}
  - scenario: recorded/scenarios/thin-door-95.yaml
    measures:
      - {<<: *narrow-door, column: flow, value: 1.76, tolerance: 0.04}
      - {<<: *narrow-door, column: density, value: 2.17, tolerance: 0.25}
  - scenario: recorded/scenarios/gate.yaml
    measures:
      - <<: &gate {analysis: steady-flow, line: [-1, -0.5, 1, -0.5], area: [-1, 0.5, 1, 1.5]}
        column: flow
        value: 1.15
        tolerance: 0.04
      - {<<: *gate, column: density, value: 6.12, tolerance: 1.22}
      - {<<: *gate, column: time_gap_sd, value: 0.17, tolerance: 0.085}
  - scenario: recorded/scenarios/wide-door.yaml
    measures:
      - <<: &wide-door {analysis: steady-flow, line: [-1.1, 0, 2.9, 0], area: [-0.6, -2.5, 2.4, -0.5]}
        column: flow
        value: 7.18
        tolerance: 0.35
      - {<<: *wide-door, column: density, value: 5.37, tolerance: 0.25}

  # A door of 1 m and a stair, by motivation. The door's values are the middles of the published ranges.
  - name: door, low
    scenario: scenarios/room.yaml
    set: {agents.0.motivation: low}
    measures:
      - <<: &door {analysis: steady-flow, column: flow, line: [8.1, 1, 8.1, 4]}
        value: 1.15
        tolerance: 0.1
  - name: door, normal
    scenario: scenarios/room.yaml
    measures: [{<<: *door, value: 1.95, tolerance: 0.2}]
  - name: door, high
    scenario: scenarios/room.yaml
    set: {agents.0.motivation: high}
    measures: [{<<: *door, value: 2.6, tolerance: 0.1}]
  - name: stair of 1.5, low
    scenario: scenarios/flight.yaml
    set:
      agents.0.motivation: low
      stairs.flight.from.edge: [[0, 0], [0, 1.5]]
      stairs.flight.to.edge: [[5.04, 0], [5.04, 1.5]]
    measures: [{analysis: flow, column: flow, value: 1.21, tolerance: 0.12}]
  - name: escalator at 0.75 m/s
    scenario: scenarios/flight.yaml
    set:
      levels.upper.elevation: -2.91
      stairs: null
      escalators:
        flight:
          from: {level: upper, edge: [[0, 0], [0, 1]]}
          to: {level: lower, edge: [[5.04, 0], [5.04, 1]]}
          speed: 0.75
    # The middle of the 40 to 80% of two people to a step that are observed.
    measures: [{analysis: flow, column: flow, value: 2.25, tolerance: 0.5}]

  # Necks 4 m long.
  - name: neck of 1.0
    scenario: scenarios/bottleneck.yaml
    set: {geometry.walkable.1.rectangle: [0, -0.5, 4, 0.5]}
    measures: [{analysis: flow, column: flow, line: [2, -3.5, 2, 3.5], value: 1.832, tolerance: 0.13}]
  - name: neck of 2.2
    scenario: scenarios/bottleneck.yaml
    set: {geometry.walkable.1.rectangle: [0, -1.1, 4, 1.1]}
    measures: [{analysis: flow, column: flow, line: [2, -3.5, 2, 3.5], value: 4.063, tolerance: 0.2}]

  # Streams that merge, meet and turn.
  - scenario: recorded/scenarios/junction-light.yaml
    measures:
      - <<: &junction
          analysis: steady-flow
          line: [-2.9, 1, 0.5, 1]
          area: [[-3.9, -2.4, -2.4, 0], [0, -2.4, 1.5, 0]]
        column: speed
        value: 1.18
        tolerance: 0.1
  - scenario: recorded/scenarios/junction-jam.yaml
    measures:
      - {<<: *junction, column: flow, value: 3.88, tolerance: 0.27}
      - {<<: *junction, column: density, value: 2.53, tolerance: 0.4}
      - {<<: *junction, column: standing_share, value: 0.05, tolerance: 0.05}
  - scenario: recorded/scenarios/two-way-dense.yaml
    measures:
      - <<: &two-way {analysis: steady-flow, line: [-0.5, 0, 4.1, 0], area: [0, -2, 3.6, 2]}
        column: flow
        value: 4.48
        tolerance: 0.25
      - {<<: *two-way, column: density, value: 1.94, tolerance: 0.39}
      - {<<: *two-way, column: speed, value: 0.65, tolerance: 0.06}
  - name: outer half of a bend
    scenario: scenarios/bend.yaml
    # Of its 120 people, at least a quarter should cross this line. That bound is ours, and no measurement.
    measures: [{analysis: flow, column: people, line: [1.06, -1.06, 3, -3], value: 33, tolerance: 8}]

  # Encounters in the open. The value of g is the middle of the range that recordings outdoors span.
  - scenario: scenarios/square.yaml
    measures: [{analysis: time-to-collision, column: g, row: {tau: 1.8}, value: 0.5, tolerance: 0.17}]
  - name: antipode of 32
    scenario: antipodal
    set: {agents.0: {count: 32, ring: {center: [0, 0], radius: 5}, target: antipode, speed: {mean: 1.9, sd: 0.35}}}
    measures:
      - {analysis: travel, column: detour_ratio, value: 1.125, tolerance: 0.04}
      - {analysis: travel, column: travel_time, value: 6.67, tolerance: 0.6}

  # Single file.
  - scenario: recorded/scenarios/single-file-16.yaml
    measures:
      - {analysis: single-file, column: speed, start: 30, end: 110, value: 0.64, tolerance: 0.08}
      - {analysis: single-file, column: speed_sd, start: 30, end: 110, value: 0.06, tolerance: 0.02}
  - scenario: recorded/scenarios/single-file-24.yaml
    measures:
      - {analysis: single-file, column: speed, start: 30, end: 110, value: 0.32, tolerance: 0.08}
      - {analysis: single-file, column: speed_sd, start: 30, end: 110, value: 0.07, tolerance: 0.02}

  # Periodic corridors. A null speed or radius leaves it to the preset.
  - name: one-way at 1.04
    scenario: corridor-uni
    set:
      <<: &one-way {duration: 60, agents.0.speed: null, agents.0.radius: null}
      agents.0.density: 1.04
    measures: [{analysis: fundamental-diagram, column: speed, value: 1.257, tolerance: 0.1}]
  - name: one-way at 2.0
    scenario: corridor-uni
    set: {<<: *one-way, agents.0.density: 2}
    measures: [{analysis: fundamental-diagram, column: speed, value: 0.715, tolerance: 0.1}]
  - name: one-way at 2.96
    scenario: corridor-uni
    set: {<<: *one-way, agents.0.density: 2.96}
    measures: [{analysis: fundamental-diagram, column: speed, value: 0.295, tolerance: 0.1}]
  - name: two-way at 1.04
    scenario: corridor-bi
    set:
      <<: &both-ways {<<: *one-way, agents.1.speed: null, agents.1.radius: null}
      agents.0.density: 0.52
      agents.1.density: 0.52
    measures: [{analysis: fundamental-diagram, column: speed, value: 1.130, tolerance: 0.08}]
  - name: two-way at 2.96
    scenario: corridor-bi
    set: {<<: *both-ways, agents.0.density: 1.48, agents.1.density: 1.48}
    measures: [{analysis: fundamental-diagram, column: speed, value: 0.411, tolerance: 0.08}]

  # These recordings were set aside before the present form was chosen. They are reported, and never fitted.
  - scenario: recorded/scenarios/thin-door-160.yaml
    held_out: true
    measures:
      - <<: &broad-door {analysis: steady-flow, line: [-0.5, -4.05, 2.9, -4.05], area: [0, -3.8, 2.4, -1.8]}
        column: flow
        value: 3.12
        tolerance: 0.312
      - {<<: *broad-door, column: density, value: 1.96, tolerance: 0.392}
  - scenario: recorded/scenarios/two-way-light.yaml
    held_out: true
    measures: [{<<: *two-way, column: speed, value: 1.42, tolerance: 0.1}]
  - scenario: recorded/scenarios/outdoors.yaml
    held_out: true
    measures: [{analysis: encounters, area: [0, 0, 12, 12], column: passing_distance, value: 0.77, tolerance: 0.1}]
