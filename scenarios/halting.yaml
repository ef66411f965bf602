# Two streams of people cross a standing crowd in a hall of 17 x 3 m.
# With the halting cost, people stand or walk rather than shuffle. Compare with --set model.v_halt=0
#   anticipate analyze speeds outputs/halting.h5
duration: 60
model:
  preset: paper
  dt: 0.1
  T_ant: 3
  inverse_Pe: 0.05
  v_halt: 0.5
geometry:
  walkable: {rectangle: [0, 0, 17, 3]}
  periodic: x
agents:
  - name: standing
    count: 30
    region: {rectangle: [0, 0, 17, 3]}
    spacing: 0.8
    target: stay
  - name: eastbound
    count: 8
    region: {rectangle: [0, 0, 17, 3]}
    target: {direction: [1, 0]}
  - name: westbound
    count: 8
    region: {rectangle: [0, 0, 17, 3]}
    target: {direction: [-1, 0]}
