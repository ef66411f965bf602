# One person crosses a crowd that stands still, after the experiment of Wang et al. (2023).
# The layout is generated from the seed. For a measured one, replace density, region and spacing
# by `file: positions.csv`.
duration: 40
model:
  preset: paper
  dt: 0.1
  T_ant: 4
  inverse_Pe: 0.1
geometry:
  walkable: {rectangle: [-2, 0, 8, 4]}
agents:
  - name: standing
    density: 1.6
    region: {rectangle: [0, 0, 6, 4]}
    spacing: 0.5
    static: true
    radius: 0.17
  - name: crossing
    count: 1
    region: {rectangle: [7, 0.5, 7.5, 3.5]}
    target: {rectangle: [-2, 0, -1, 4], exit: true}
    radius: 0.17
    speed: 1.3
