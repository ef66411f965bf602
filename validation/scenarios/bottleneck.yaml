# After Seyfried et al.: 175 people start 4 m before a neck that is 4 m long, in a hall 7 m wide.
# How densely they stand at the start, 2.5 per m2, is our choice.
duration: 300
model:
  preset: calibrated
geometry:
  walkable:
    - rectangle: [-14, -3.5, 0, 3.5]
    - rectangle: [0, -0.6, 4, 0.6]      # the neck
    - rectangle: [4, -3.5, 8, 3.5]
agents:
  - count: 175
    region: {rectangle: [-14, -3.5, -4, 3.5]}
    target: {rectangle: [7, -3.5, 8, 3.5], exit: true}
