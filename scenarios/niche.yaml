# Two people meet in a corridor too narrow to pass. One waits in the niche; no rule tells them to.
# With `preset: calibrated` they find a niche anywhere along the corridor.
duration: 40
model:
  preset: paper
  dt: 0.1
  T_ant: 8
  inverse_Pe: 0.1
geometry:
  walkable:
    - rectangle: [0, 0, 10, 0.5]
    - rectangle: [4.6, 0.5, 5.4, 1.1]    # the niche
agents:
  - name: eastbound
    positions: [[0.5, 0.25]]
    target: {point: [9.5, 0.25]}
    radius: 0.2
    speed: 1.3
  - name: westbound
    positions: [[9.5, 0.25]]
    target: {point: [0.5, 0.25]}
    radius: 0.2
    speed: 1.3
