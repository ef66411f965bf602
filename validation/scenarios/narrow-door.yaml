# 100 people leave a room by a door of 0.6 m. At one person a second, they would need a quarter of the time.
duration: 400
model:
  preset: calibrated
geometry:
  walkable:
    - rectangle: [-7, -3.5, 0, 3.5]
    - rectangle: [0, -0.3, 0.2, 0.3]    # the door
    - rectangle: [0.2, -3.5, 4, 3.5]
agents:
  - count: 100
    region: {rectangle: [-7, -3.5, -1, 3.5]}
    target: {rectangle: [3, -3.5, 4, 3.5], exit: true}
