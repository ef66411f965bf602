# One person on an open plane. Their plan is a free chain, whose fluctuations are known exactly:
#   anticipate plot outputs/single-chain.h5 --kind cloud
#   anticipate analyze rmsd outputs/single-chain.h5
duration: 4
model:
  preset: paper
  dt: 0.1
  T_ant: 4
  inverse_Pe: 0.1
agents:
  - positions: [[0, 0]]
    target: {direction: [1, 0]}
    speed: 1.3
output:
  plans: 0.1       # keep every plan
  probe: 400       # watch the chain for so many relaxation times before the first step
