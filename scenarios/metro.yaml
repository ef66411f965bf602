# 16 of 80 passengers leave a crowded train before its doors close at 20 s. The others make way.
# metro.png is drawn by paper/draw_metro.py from the dimensions of an ET 423 (given by the Vadere team).
# Compare with --set agents.0.impatience=null
duration: 30
stop_on_arrival: false
model:
  preset: paper
  dt: 0.1
  T_ant: 2
  inverse_Pe: 0.05
  radius: 0.18
geometry:
  raster: {file: metro.png, pixel_size: 0.025, origin: [0, -3]}
targets:
  platform: {rectangle: [0, -3, 9.9, -1.5], exit: true}
agents:
  - name: alighting
    count: 16
    region: &train {rectangle: [0, 0, 9.9, 2.75]}
    target: platform
    impatience: {T_close: 20}
  - name: staying
    count: 64
    region: *train
    target: *train    # anywhere aboard will do
