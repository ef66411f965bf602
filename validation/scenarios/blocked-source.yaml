# Ten people a second are asked to enter an area of 0.5 x 0.5 m. Most have to queue.
duration: 300
model:
  preset: calibrated
geometry:
  walkable: {rectangle: [0, 0, 10, 2]}
agents:
  - count: 100
    rate: 10
    region: {rectangle: [1, 0.75, 1.5, 1.25]}
    target: {rectangle: [9, 0, 10, 2], exit: true}
