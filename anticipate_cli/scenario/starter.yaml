# A hall that empties through one door. Units are metres and seconds.
#   anticipate check FILE --plot setup.png    see the set-up
#   anticipate run FILE                       simulate into outputs/
# Every key is described in docs/scenario.md; `anticipate schema --help` sets up completion.

seed: 0                   # another seed gives another crowd
duration: 90              # the run ends sooner once everyone has arrived

model:
  preset: calibrated      # fitted to measured crowds; `paper` is the model as published
  # T_ant: 4              # how many seconds ahead people plan

geometry:
  walkable:               # these shapes are united
    - rectangle: [0, 0, 12, 8]          # x0, y0, x1, y1
    - rectangle: [12, 3.4, 15, 4.6]     # a passage 1.2 m wide
    # - polygon: [[0, 8], [4, 8], [0, 11]]
    # - dxf: {file: plan.dxf, layers: [floor], units: mm}
  obstacles:
    - circle: {center: [8, 4], radius: 0.4}
  # raster: {file: plan.png, pixel_size: 0.05}    # an image instead of shapes; dark is wall

# zones:
#   stairs: {rectangle: [12, 3.4, 14, 4.6], speed_factor: 0.5}

targets:
  door: {rectangle: [14, 3.4, 15, 4.6], exit: true}     # an exit removes those who reach it
  desk: {rectangle: [9, 6.5, 11, 8]}

agents:
  - name: visitors
    count: 30                           # or density: 1.0, per m2
    region: {rectangle: [0, 0, 6, 8]}
    target: door                        # of a list of targets, each takes the cheapest
    motivation: normal                  # choose low for a drill or the general public; high is a hurry
    speed: {mean: 1.35, sd: 0.15}       # a number, {mean, sd}, {min, max} or {median, sigma}
    delay: {min: 0, max: 3}             # seconds before they set off

  - name: latecomers
    count: 5
    rate: 0.5                           # they enter one by one, so many per second
    region: {rectangle: [0, 6, 2, 8]}
    journey:
      - {target: desk, wait: 2}
      - door

  # - positions: [[10, 1], [11, 1]]     # or file: starts.csv
  #   target: stay                      # they remain, but give way
