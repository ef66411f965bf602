# Kept unchanged, with the result that release 0.1.0 made of it: every later release must open both.
name: hall
seed: 3
duration: 3
model: {preset: paper, dt: 0.2, T_ant: 1, Pe: 10, solver: fast}
geometry:
  walkable:
    - rectangle: [0, 0, 3, 2]
    - polygon: [[3, 0.5], [4, 0.5], [4, 1.5], [3, 1.5]]
  obstacles:
    - wkt: "POLYGON ((1 0, 1.5 0, 1.5 0.5, 1 0.5, 1 0))"
zones:
  ramp: {rectangle: [1.5, 0, 2, 2], speed_factor: 0.8}
targets:
  door: {rectangle: [3.5, 0.5, 4, 1.5], exit: true}
agents:
  - name: élèves
    positions: [[2.2, 1], [0.4, 1.2]]
    target: door
    radius: {mean: 0.2, sd: 0.01}
    speed: 1.3
  - {name: post, positions: [[2.6, 1.75]], static: true}
  - {name: late, rate: 1, count: 2, region: {rectangle: [0.2, 0.2, 0.8, 0.8]}, target: door}
output: {plans: 1, probe: 4}
