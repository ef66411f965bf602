# Ten people in a room of 8 x 5 m each wait for a time of their own, and then leave.
duration: 130
model:
  preset: calibrated
geometry:
  walkable:
    - rectangle: [0, 0, 8, 5]
    - rectangle: [8, 2, 9.5, 3]
agents:
  - count: 10
    region: {rectangle: [0, 0, 7, 5]}
    target: {rectangle: [9, 2, 9.5, 3], exit: true}
    delay: {min: 10, max: 100}
