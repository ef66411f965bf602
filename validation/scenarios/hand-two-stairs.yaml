# The first example of SFPE's guide to human behaviour in fire: 300 people in 61 x 9.1 m leave by two doors of
# 0.81 m, each to a stair 15.2 m long and 1.12 m wide.
duration: 600
design: sfpe
model:
  preset: calibrated
levels:
  ground:
    walkable:
      - {rectangle: [-17, 3, -14.19, 6.1]}
      - {rectangle: [75.19, 3, 78, 6.1]}
  upper:
    elevation: 8.22
    walkable:
      - {rectangle: [0, 0, 61, 9.1]}
      - {rectangle: [-0.2, 4.145, 61.2, 4.955]}
      - {rectangle: [-1.4, 3.99, -0.2, 5.11]}
      - {rectangle: [61.2, 3.99, 62.4, 5.11]}
stairs:
  west:
    from: {level: upper, edge: [[-1.4, 3.99], [-1.4, 5.11]]}
    to: {level: ground, edge: [[-14.19, 3.99], [-14.19, 5.11]]}
  east:
    from: {level: upper, edge: [[62.4, 3.99], [62.4, 5.11]]}
    to: {level: ground, edge: [[75.19, 3.99], [75.19, 5.11]]}
doors:
  west-door: {level: upper, line: [[-0.1, 4.145], [-0.1, 4.955]]}
  east-door: {level: upper, line: [[61.1, 4.145], [61.1, 4.955]]}
targets:
  west-exit: {level: ground, rectangle: [-17, 3, -16, 6.1], exit: true}
  east-exit: {level: ground, rectangle: [77, 3, 78, 6.1], exit: true}
agents:
  - {level: upper, count: 300, region: {rectangle: [0, 0, 61, 9.1]}, target: exits}
