# Twenty people go round the corner of a corridor that is 2 m wide, with arms of 10 m.
duration: 90
model:
  preset: calibrated
geometry:
  walkable:
    - rectangle: [0, 0, 12, 2]
    - rectangle: [10, 0, 12, 12]
agents:
  - count: 20
    region: {rectangle: [0, 0, 6, 2]}
    target: {rectangle: [10, 11.5, 12, 12], exit: true}
