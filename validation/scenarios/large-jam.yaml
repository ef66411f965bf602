# A hall of 40 x 30 m empties into a tunnel 6 m wide, before which the crowd keeps growing for a while.
duration: 60
model:
  preset: calibrated
geometry:
  walkable: [{rectangle: [0, 0, 40, 30]}, {rectangle: [17, 30, 23, 36]}]
agents:
  - count: 1400
    region: {rectangle: [0, 0, 40, 30]}
    target: {rectangle: [17, 35.5, 23, 36], exit: true}
