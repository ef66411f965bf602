# Fifty people, far apart on an open plane, each walk at a speed of their own.
duration: 20
model:
  preset: calibrated
agents:
  - count: 50
    ring: {center: [0, 0], radius: 80}    # 10 m between neighbours
    target: antipode
    speed: {min: 0.6, max: 1.8}
