# One person walks through a zone 10 m long that slows them, as stairs do.
duration: 60
model:
  preset: calibrated
geometry:
  walkable: {rectangle: [-7, 0, 17, 2]}
zones:
  stairs: {rectangle: [0, 0, 10, 2], speed_factor: 0.5}
agents:
  - positions: [[-6, 1]]
    target: {rectangle: [16, 0, 17, 2], exit: true}
