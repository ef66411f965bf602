# One person walks 40 m along a corridor 2 m wide.
duration: 60
model:
  preset: calibrated
geometry:
  walkable: {rectangle: [-1, 0, 41, 2]}
agents:
  - positions: [[0, 1]]
    target: {rectangle: [40, 0, 41, 2], exit: true}
    speed: 1.33
