# The nine-storey office block of the SFPE Handbook's worked example, with 300 people on each upper storey.
# A stair 1.12 m wide lies behind a door 0.91 m wide at each end of a corridor.
duration: 2400
design: sfpe
model:
  preset: calibrated
levels:
  ground:
    walkable:
      - {rectangle: [-1.6, 0, -0.2, 2.44]}
      - {rectangle: [-0.2, 0.2, 0, 1.11]}
      - {rectangle: [0, -1, 3, 2.44]}
      - {rectangle: [91.2, 0, 92.6, 2.44]}
      - {rectangle: [91, 0.2, 91.2, 1.11]}
      - {rectangle: [88, -1, 91, 2.44]}
  storey:
    elevation: 3.66
    repeat: {count: 8, height: 3.66, first: 2}
    walkable:
      - {rectangle: [-1.6, 0, -0.2, 2.44]}
      - {rectangle: [-0.2, 0.765, 91.2, 1.675]}
      - {rectangle: [0, 0, 91, 2.44]}
      - {rectangle: [91.2, 0, 92.6, 2.44]}
stairwells:
  west: {levels: [ground, storey], edge: [[-1.6, 0], [-1.6, 2.44]], run: [-2.85, 0], width: 1.12}
  east: {levels: [ground, storey], edge: [[92.6, 0], [92.6, 2.44]], run: [2.85, 0], width: 1.12}
doors:
  west-stair: {level: storey, line: [[-0.1, 0.765], [-0.1, 1.675]]}
  east-stair: {level: storey, line: [[91.1, 0.765], [91.1, 1.675]]}
  west-exit: {level: ground, line: [[-0.1, 0.2], [-0.1, 1.11]]}
  east-exit: {level: ground, line: [[91.1, 0.2], [91.1, 1.11]]}
targets:
  street: {level: ground, rectangle: [2.5, -1, 88.5, 2.44], exit: true}
agents:
  - {level: storey, count: 300, region: {rectangle: [0, 0, 91, 2.44]}, target: street}
