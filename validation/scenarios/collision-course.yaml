# Two people on the open plane would meet at the origin after 8 m. The case turns the second one's course.
duration: 10
stop_on_arrival: false
model:
  preset: calibrated
agents:
  - {positions: [[-8, 0]], speed: 1.3, velocity: [1.3, 0], target: {direction: [1, 0]}}
  - {positions: [[0, -8]], speed: 1.3, velocity: [0, 1.3], target: {direction: [0, 1]}}
