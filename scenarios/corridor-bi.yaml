# Two-way flow in a corridor 10 x 2.5 m whose ends are joined. Lanes form:
#   anticipate plot outputs/corridor-bi.h5 --kind snapshot --time 0 --time 11 --time 40
duration: 70
model:
  preset: paper
  dt: 0.1
  T_ant: 2
  inverse_Pe: 0.05
geometry:
  walkable: {rectangle: [0, 0, 10, 2.5]}
  periodic: x
agents:
  - name: eastbound
    density: 0.88     # 22 people each way
    region: {rectangle: [0, 0, 10, 2.5]}
    target: {direction: [1, 0]}
    radius: {mean: 0.22, sd: 0.02}
    speed: 1.4
  - name: westbound
    density: 0.88
    region: {rectangle: [0, 0, 10, 2.5]}
    target: {direction: [-1, 0]}
    radius: {mean: 0.22, sd: 0.02}
    speed: 1.4
