# 100 people go from one room of 10 x 10 m to another by a corridor of 10 x 2 m, against a counterflow.
duration: 400
model:
  preset: calibrated
geometry:
  walkable:
    - rectangle: [0, 0, 10, 10]
    - rectangle: [10, 4, 20, 6]
    - rectangle: [20, 0, 30, 10]
agents:
  - name: eastbound
    count: 100
    region: {rectangle: [0, 0, 5, 10]}
    target: {rectangle: [29, 0, 30, 10], exit: true}
  - name: westbound
    count: 100
    region: {rectangle: [25, 0, 30, 10]}
    target: {rectangle: [0, 0, 1, 10], exit: true}
