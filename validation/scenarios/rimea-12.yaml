# 150 people pass two rooms of 10 x 10 m in a row, and two equal doors of 1 m.
duration: 300
model:
  preset: calibrated
geometry:
  walkable:
    - rectangle: [0, 0, 10, 10]
    - rectangle: [10, 4.5, 10.2, 5.5]
    - rectangle: [10.2, 0, 20.2, 10]
    - rectangle: [20.2, 4.5, 20.4, 5.5]
    - rectangle: [20.4, 0, 25, 10]        # outside
agents:
  - count: 150
    region: {rectangle: [0, 0, 6, 10]}
    target: {rectangle: [24, 0, 25, 10], exit: true}
