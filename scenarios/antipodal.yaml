# Ten people on a circle 5 m across each walk to the opposite point.
# They see the crush in the middle coming, and bend their routes from the first step.
duration: 20
model:
  preset: paper
  dt: 0.1
  T_ant: 4
  inverse_Pe: 0.1
agents:
  - count: 10
    ring: {center: [0, 0], radius: 2.5}
    target: antipode
    radius: 0.2
    speed: 1.3
