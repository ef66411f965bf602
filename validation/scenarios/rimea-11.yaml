# 1,000 people come from one side of a hall of 30 x 20 m. Two exits of 1 m are 6 m apart in one wall.
duration: 1200
model:
  preset: calibrated
geometry:
  walkable:
    - rectangle: [0, 0, 30, 20]
    - rectangle: [20, 20, 21, 21.5]
    - rectangle: [26, 20, 27, 21.5]
targets:
  nearer: {rectangle: [20, 21, 21, 21.5], exit: true}
  further: {rectangle: [26, 21, 27, 21.5], exit: true}
agents:
  - count: 1000
    region: {rectangle: [0, 0, 18, 20]}
    target: [nearer, further]
