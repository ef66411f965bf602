# A party of five with very different speeds crosses a room of 20 x 15 m, past slower people.
duration: 180
model:
  preset: calibrated
geometry:
  walkable:
    - rectangle: [0, 0, 20, 15]
    - rectangle: [20, 7, 21.5, 8]
targets:
  door: {rectangle: [21, 7, 21.5, 8], exit: true}
agents:
  - name: party
    count: 5
    party_size: 5
    region: {rectangle: [0, 5.5, 3, 9.5]}
    target: door
    speed: {min: 0.4, max: 1.4}
  - name: others
    count: 10
    region: {rectangle: [7, 4, 12, 11]}
    target: door
    speed: 0.3
