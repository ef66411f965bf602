"""A sweep of short runs whose scenario reads a file, in a folder of its own."""

HALL = """
duration: 1
output: {probe: 0}
geometry: {walkable: {rectangle: [0, 0, 6, 3]}}
agents:
  - {file: starts.csv, target: {point: [5, 1.5]}}
  - {count: 2, region: {rectangle: [3, 0, 4, 3]}, target: stay}
"""
SWEEP = """
scenario: hall.yaml
seeds: 2
parameters:
  agents.0.speed: [1.0, 1.5]
"""
NAMES = [f"agents.0.speed={speed}_seed={seed}.h5" for speed in (1.0, 1.5) for seed in (0, 1)]


def write_sweep(folder, text=SWEEP):
    folder.mkdir(exist_ok=True)
    (folder / "hall.yaml").write_text(HALL)
    (folder / "starts.csv").write_text("x,y\n1,1\n")
    (folder / "speeds.yaml").write_text(text, encoding="utf-8")
    return folder / "speeds.yaml"
