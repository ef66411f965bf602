# 1,000 people leave a hall of 30 x 20 m by four doors of 1 m, two in each long wall.
duration: 900
model:
  preset: calibrated
geometry:
  walkable:
    - rectangle: [0, 0, 30, 20]
    - rectangle: [7, -1.5, 8, 0]
    - rectangle: [22, -1.5, 23, 0]
    - rectangle: [7, 20, 8, 21.5]
    - rectangle: [22, 20, 23, 21.5]
targets:
  south-west: {rectangle: [7, -1.5, 8, -1], exit: true}
  south-east: {rectangle: [22, -1.5, 23, -1], exit: true}
  north-west: {rectangle: [7, 21, 8, 21.5], exit: true}
  north-east: {rectangle: [22, 21, 23, 21.5], exit: true}
agents:
  - count: 1000
    region: {rectangle: [0, 0, 30, 20]}
    target: [south-west, south-east, north-west, north-east]
