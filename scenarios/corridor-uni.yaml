# One-way flow in a corridor 10 x 2.5 m whose ends are joined.
# Try another density with --set agents.0.density=2
duration: 70
model:
  preset: paper
  dt: 0.1
  T_ant: 2
  inverse_Pe: 0.05
geometry:
  walkable: {rectangle: [0, 0, 10, 2.5]}
  periodic: x
agents:
  - name: eastbound
    density: 1.0
    region: {rectangle: [0, 0, 10, 2.5]}
    target: {direction: [1, 0]}
    radius: {mean: 0.22, sd: 0.02}
    speed: 1.4
