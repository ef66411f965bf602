# People head for the nearer of two exits, which closes after 1 s.
duration: 90
model:
  preset: calibrated
geometry:
  walkable:
    - rectangle: [0, 0, 15, 10]
    - rectangle: [-1.5, 4.5, 0, 5.5]
    - rectangle: [15, 4.5, 16.5, 5.5]
targets:
  nearer: {rectangle: [-1.5, 4.5, -1, 5.5], exit: true, closes: 1}
  further: {rectangle: [16, 4.5, 16.5, 5.5], exit: true}
agents:
  - count: 10
    region: {rectangle: [2, 1, 5, 9]}
    target: [nearer, further]
