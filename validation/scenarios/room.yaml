# A hundred people leave a room of 8 x 5 m by a door 1 m wide, in a wall 0.2 m thick.
duration: 200
model:
  preset: calibrated
geometry:
  walkable: [{rectangle: [0, 0, 8, 5]}, {rectangle: [8, 2, 8.2, 3]}, {rectangle: [8.2, 0, 12, 5]}]
agents:
  - count: 100
    region: {rectangle: [0, 0, 8, 5]}
    target: {rectangle: [11.5, 0, 12, 5], exit: true}
