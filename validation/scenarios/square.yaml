# A square of 14 m is crossed from each of its four sides by 1.1 people a second.
duration: 120
model:
  preset: calibrated
geometry:
  walkable: {rectangle: [0, 0, 14, 14]}
agents:
  - &stream {count: 110, rate: 1.1, region: {rectangle: [0.5, 2, 1.5, 12]}, target: {rectangle: [13.5, 0, 14, 14], exit: true}}
  - {<<: *stream, region: {rectangle: [12.5, 2, 13.5, 12]}, target: {rectangle: [0, 0, 0.5, 14], exit: true}}
  - {<<: *stream, region: {rectangle: [2, 0.5, 12, 1.5]}, target: {rectangle: [0, 13.5, 14, 14], exit: true}}
  - {<<: *stream, region: {rectangle: [2, 12.5, 12, 13.5]}, target: {rectangle: [0, 0, 14, 0.5], exit: true}}
