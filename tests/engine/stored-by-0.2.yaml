# The scenario of a result file of release 0.2, as that release spelt it out. It is never made again.
name: scenario
seed: 0
duration: 4.0
stop_on_arrival: true
model:
  preset: calibrated
  solver: fast
  dt: 0.2
  T_ant: 3.2
  inverse_Pe: 0.018
  radius: 0.18
  speed: 1.56
  speed_spread: 0.12
  beta: 2.0
  v_halt: 0.0
  halting: polynomial
  well_width: 0.1
  b_contact: 300.0
  b_obstacles: 300.0
  b_social: 0.37
  sigma: 0.1
  social_fade: 1.5
  heading_length: 0.5
  drag: 0.0
  drag_range: 0.15
  crowding: 7.5
  time_gap: 0.197
  lane_width: 0.34
  passing_width: 0.57
  gap_spread: 0.43
  swerve: 0.8
  courtesy: 0.8
  wall_aversion: 4.5
  top_speed: 1.2
  walk_on: 1.6
  gathering_density: 2.0
  reaction_time: 0.2
  opening_time: 0.5
  side: right
  side_strength: 7.0
  wall_margin: 0.03
  inertia: 0.28
  cohesion: 1.0
  replan: true
  mean_field: true
  halo_width: 1.0
  halos: instant
  crowd_cost: delay
  half_speed_density: 2.5
  t_cor: 1.0
  restart: 0.0
  rest: true
  sweep_step: 2.75
  least_sweeps: 8
geometry:
  walkable:
    rectangle: [0.0, 0.0, 10.0, 2.0]
zones: {}
targets: {}
agents:
- name: group-0
  positions:
  - [1.0, 1.0]
  - [1.7, 0.9]
  target:
    direction: [1.0, 0.0]
    exit: false
    opens: 0.0
  static: false
  radius: 0.18
  speed:
    mean: 1.56
    sd: 0.1872
  delay: 0.0
  party_size: 1
- name: group-1
  positions:
  - [8.0, 1.1]
  target:
    direction: [-1.0, 0.0]
    exit: false
    opens: 0.0
  static: false
  radius: 0.18
  speed:
    mean: 1.56
    sd: 0.1872
  delay: 0.0
  party_size: 1
output: {}
