// Draws what changes with time beside the people: doors, the lengths of queues, lift cars, and who waits.

const OPEN_DOOR = "#0b8a8f";
const SHUT_DOOR = "#8f1029";
const CAR = "#c9b8e6";
const CAR_HEIGHT = 2.2; // metres
const WAITS = "waiting for help";

/** How many of these rising times have come. */
function passed(times, time) {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time + SAME_TIME) low = middle + 1;
    else high = middle;
  }
  return low;
}

function drawDoors(context, camera, time) {
  for (const { line, times, open } of camera.view.layers.flatMap((layer) => layer.doors)) {
    const isOpen = open[Math.max(passed(times, time) - 1, 0)];
    Object.assign(context, { strokeStyle: isOpen ? OPEN_DOOR : SHUT_DOOR, lineWidth: isOpen ? 2 : 4 });
    context.setLineDash(isOpen ? [3, 2] : []);
    camera.path(context, [line]);
    context.stroke();
  }
  context.setLineDash([]);
}

function drawQueues(context, camera, time) {
  Object.assign(context, { font: "bold 11px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
  for (const { spot, joined, left, always } of camera.view.layers.flatMap((layer) => layer.queues)) {
    const count = passed(joined, time) - passed(left, time);
    if (!count && !always) continue;
    const [across, down] = camera.place(spot);
    const width = context.measureText(count).width + 8;
    context.fillStyle = QUEUE;
    context.beginPath();
    context.roundRect(across - width / 2, down + 8, width, 15, 4);
    context.fill();
    context.fillStyle = "white";
    context.fillText(count, across, down + 16);
  }
}

function drawRings(context, camera, bodies, radii) {
  Object.assign(context, { strokeStyle: INK, lineWidth: 1.5 });
  for (const { person, at } of bodies.filter((body) => body.spell?.state === WAITS && camera.view.holds(body.at))) {
    const size = radii[person] * camera.scale + 4;
    context.beginPath();
    context.ellipse(...camera.place(at), size, camera.view.stacked ? size * TILT : size, 0, 0, 2 * Math.PI);
    context.stroke();
  }
}

function carHeight({ times, heights }, time) {
  const next = passed(times, time);
  if (next === 0 || next === times.length) return heights[Math.max(next - 1, 0)];
  const share = (time - times[next - 1]) / (times[next] - times[next - 1]);
  return heights[next - 1] + share * (heights[next] - heights[next - 1]);
}

function drawCars(context, camera, cars, time) {
  const { view } = camera;
  for (const car of cars) {
    const z = carHeight(car, time);
    if (car.lost || !view.holds([0, 0, z, car.surface])) continue;
    const ringAt = (height) => car.ring.map((xy) => [...xy, height]);
    Object.assign(context, { fillStyle: CAR, strokeStyle: view.stacked ? QUEUE : INK, lineWidth: 1.25 });
    camera.path(context, [ringAt(z)]);
    context.fill();
    context.stroke();
    if (!view.stacked) continue;
    const roof = z + CAR_HEIGHT / view.stretch;
    camera.path(context, [ringAt(roof), ...car.ring.map((xy) => [[...xy, z], [...xy, roof]])]);
    context.stroke();
  }
}
