# 200 people leave a hall by two doors, each after a delay of their own. They choose by the queue they expect.
#   anticipate analyze evacuation outputs/room-evacuation.h5
duration: 180
model:
  preset: calibrated
geometry:
  walkable:
    - rectangle: [0, 0, 20, 12]
    - rectangle: [20, 2, 22, 3.2]       # passages behind the doors
    - rectangle: [14, 12, 15, 14]
  obstacles:
    - circle: {center: [7, 6], radius: 0.4}
    - circle: {center: [13, 6], radius: 0.4}
targets:
  east: {rectangle: [21.5, 2, 22, 3.2], exit: true}
  north: {rectangle: [14, 13.5, 15, 14], exit: true}
agents:
  - name: audience
    count: 200
    region: {rectangle: [0, 0, 16, 12]}
    target: [east, north]
    speed: {mean: 1.35, sd: 0.2}
    delay: {min: 0, max: 10}
