# Two crowds of 70 meet on a flight 1.8 m wide and 6 m long, with a rise of 3.5 m.
duration: 240
model:
  preset: calibrated
levels:
  lower: {walkable: {rectangle: [0, 0, 10, 8]}}
  upper: {elevation: 3.5, walkable: {rectangle: [16, 0, 26, 8]}}
stairs:
  flight:
    from: {level: lower, edge: [[10, 3.1], [10, 4.9]]}
    to: {level: upper, edge: [[16, 3.1], [16, 4.9]]}
agents:
  - name: down
    level: upper
    count: 70
    region: {rectangle: [16, 0, 25, 8]}
    target: {level: lower, rectangle: [0, 0, 0.5, 8], exit: true}
  - name: up
    level: lower
    count: 70
    region: {rectangle: [1, 0, 10, 8]}
    target: {level: upper, rectangle: [25.5, 0, 26, 8], exit: true}
