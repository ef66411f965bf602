# The worked example of the Fire Engineering Design Guide: 90 people in 10 x 10 m leave by a door of 1 m, down
# a stair 10 m long and 1.2 m wide, and out by another door of 1 m. The doors are only gaps in the walls.
duration: 400
design: sfpe
model:
  preset: calibrated
levels:
  ground:
    walkable:
      - {rectangle: [19.81, 4.4, 21, 5.6]}
      - {rectangle: [21, 4.5, 21.7, 5.5]}
  first:
    elevation: 5.41
    walkable:
      - {rectangle: [0, 0, 10, 10]}
      - {rectangle: [10, 4.5, 10.2, 5.5]}
      - {rectangle: [10.2, 4.4, 11.4, 5.6]}
stairs:
  stair:
    from: {level: first, edge: [[11.4, 4.4], [11.4, 5.6]]}
    to: {level: ground, edge: [[19.81, 4.4], [19.81, 5.6]]}
targets:
  street: {level: ground, rectangle: [21.3, 4.5, 21.7, 5.5], exit: true}
agents:
  - {level: first, count: 90, region: {rectangle: [0, 0, 10, 10]}, target: exits}
