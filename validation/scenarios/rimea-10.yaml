# 23 people leave twelve rooms on a corridor by the exits that they were given.
# The fourth room on either side is sent to the main exit, although the other one is nearer.
duration: 120
model:
  preset: calibrated
geometry:
  walkable:
    - rectangle: [0, 0, 21, 1.2]            # the corridor
    - rectangle: [6, 1.2, 7.2, 8]           # the way to the main exit
    # Each room, and its door
    - rectangle: [0, 1.4, 2.8, 6.4]
    - rectangle: [1, 1.2, 1.9, 1.4]
    - rectangle: [3, 1.4, 5.8, 6.4]
    - rectangle: [4, 1.2, 4.9, 1.4]
    - rectangle: [7.4, 1.4, 10.2, 6.4]
    - rectangle: [8.4, 1.2, 9.3, 1.4]
    - rectangle: [10.4, 1.4, 13.2, 6.4]
    - rectangle: [11.4, 1.2, 12.3, 1.4]
    - rectangle: [13.4, 1.4, 16.2, 6.4]
    - rectangle: [14.4, 1.2, 15.3, 1.4]
    - rectangle: [16.4, 1.4, 19.2, 6.4]
    - rectangle: [17.4, 1.2, 18.3, 1.4]
    - rectangle: [0, -5.2, 3, -0.2]
    - rectangle: [1, -0.2, 1.9, 0]
    - rectangle: [3.2, -5.2, 6.2, -0.2]
    - rectangle: [4.2, -0.2, 5.1, 0]
    - rectangle: [6.4, -5.2, 9.4, -0.2]
    - rectangle: [7.4, -0.2, 8.3, 0]
    - rectangle: [9.6, -5.2, 12.6, -0.2]
    - rectangle: [10.6, -0.2, 11.5, 0]
    - rectangle: [12.8, -5.2, 15.8, -0.2]
    - rectangle: [13.8, -0.2, 14.7, 0]
    - rectangle: [16, -5.2, 19, -0.2]
    - rectangle: [17, -0.2, 17.9, 0]
targets:
  main: {rectangle: [6, 7.5, 7.2, 8], exit: true}
  secondary: {rectangle: [20.5, 0, 21, 1.2], exit: true}
agents:
  - name: main
    target: main
    positions: [[1, 3], [2, 5], [4, 3], [5, 5], [9, 4], [11.4, 3], [12.4, 5],
                [1, -2], [2, -4], [4.2, -2], [5.2, -4], [7.4, -2], [8.4, -4], [10.6, -2], [11.6, -4]]
  - name: secondary
    target: secondary
    positions: [[14.4, 3], [15.4, 5], [17.4, 3], [18.4, 5], [13.8, -2], [14.8, -4], [17, -2], [18, -4]]
