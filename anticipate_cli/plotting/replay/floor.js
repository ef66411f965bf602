// Draws the floor plan. It has its own canvas, as it only changes when the camera moves.

const INK = "#23272e";
const WALL = "#d5d8dd";
const STEP = "#9aa0a9";
const QUEUE = "#7a4fb5";
const ROOM = "#46607f99";
const LOST = "#d7191c";
const PLATE = "#e9ecf1a6"; // a floor in the stacked view, through which flights behind it show faintly

function drawFloor(context, camera, cars) {
  const { layers, stacked } = camera.view;
  const shafts = stacked ? cars : [];
  for (const car of shafts) if (!car.lost) drawShaft(context, camera, car);
  for (const layer of layers) drawLayer(context, camera, layer);
  for (const car of shafts) if (car.lost) drawShaft(context, camera, car);
  drawLabels(context, camera, layers.flatMap((layer) => layer.labels));
  Object.assign(context, { font: "12px system-ui, sans-serif", fillStyle: INK, textBaseline: "alphabetic" });
  if (stacked) drawTitles(context, camera, layers);
  drawScaleBar(context, camera);
}

function drawLayer(context, camera, layer) {
  const paint = (rings, fillStyle) => {
    context.fillStyle = fillStyle;
    camera.path(context, rings);
    context.fill();
  };
  const stroke = (lines, strokeStyle, lineWidth, dashes = []) => {
    Object.assign(context, { strokeStyle, lineWidth });
    context.setLineDash(dashes);
    camera.path(context, lines);
    context.stroke();
    context.setLineDash([]);
  };
  for (const { rings, colour } of layer.surfaces) paint(rings, layer.title ? PLATE : colour);
  for (const place of layer.places) {
    paint(place.rings, `${place.colour}33`);
    stroke(place.rings, place.colour, 1);
    if (!place.rings.length) drawCross(context, camera.place(place.spot));
  }
  stroke(layer.rooms, ROOM, 0.6);
  paint(layer.solid ?? [], WALL);
  stroke(layer.steps, STEP, Math.min(0.75, camera.scale / 16));
  stroke(layer.walls, INK, camera.view.stacked ? 0.75 : 1.25);
  stroke(layer.seams, INK, 1.25, [2, 4]);
  stroke(layer.arrows, INK, 1);
  stroke(layer.queueLines, QUEUE, 1.5, [5, 3]);
  for (const { rings, spot } of layer.losses) {
    paint(rings, `${LOST}33`);
    stroke(rings, LOST, 2);
    drawLostCross(context, camera, spot);
  }
  for (const door of layer.doors) if (door.oneWay) drawOneWay(context, camera, door);
}

function drawOneWay(context, camera, { line: [start, end], oneWay }) {
  const middle = start.map((value, axis) => (value + end[axis]) / 2);
  const half = Math.min(10, Math.hypot(end[0] - start[0], end[1] - start[1]) * camera.scale);
  const [[across, down], [dx, dy]] = [camera.place(middle), screenDirection(camera, middle, oneWay)];
  const at = (ahead, aside) => [across + half * (ahead * dx - aside * dy), down + half * (ahead * dy + aside * dx)];
  context.beginPath();
  context.moveTo(...at(-1, 0));
  for (const corner of [at(1, 0), at(0.5, 0.35), at(1, 0), at(0.5, -0.35)]) context.lineTo(...corner);
  Object.assign(context, { strokeStyle: INK, lineWidth: 1.25 });
  context.stroke();
}

function drawShaft(context, camera, { ring, stops, lost }) {
  const uprights = ring.map((xy) => [stops[0], stops.at(-1)].map((z) => [...xy, z]));
  camera.path(context, [...uprights, ...stops.map((z) => ring.map((xy) => [...xy, z]))]);
  Object.assign(context, { strokeStyle: lost ? LOST : CAR, lineWidth: 1 });
  context.stroke();
  const middle = [0, 1].map((axis) => extent(ring.map((xy) => xy[axis]))).map(([low, high]) => (low + high) / 2);
  if (lost) for (const z of stops) drawLostCross(context, camera, [...middle, z]);
}

/** The name of each floor, left of the building, or above the floor where the screen ends there. */
function drawTitles(context, camera, layers) {
  const edge = camera.toScreen(camera.view.bounds[0], 0)[0] - 8;
  const written = [];
  context.textAlign = "left";
  for (const { title, surfaces } of layers.filter((layer) => layer.title)) {
    const corners = surfaces[0].rings.flat().map((point) => camera.place(point));
    const [left, [top, bottom]] = [extent(corners.map((c) => c[0]))[0], extent(corners.map((c) => c[1]))];
    const width = context.measureText(title).width;
    const [across, down] = edge > width + 4 ? [edge - width, (top + bottom) / 2 + 4] : [Math.max(left, 4), top - 6];
    if (written.some((other) => Math.abs(other[1] - down) < 12 && Math.abs(other[0] - across) < width)) continue;
    written.push([across, down]);
    context.fillText(title, across, down);
  }
}

function drawCross(context, [across, down], strokeStyle = INK, half = 4, lineWidth = 1) {
  context.beginPath();
  for (const lean of [-half, half]) {
    context.moveTo(across - half, down - lean);
    context.lineTo(across + half, down + lean);
  }
  Object.assign(context, { strokeStyle, lineWidth });
  context.stroke();
}

function drawLostCross(context, camera, spot) {
  drawCross(context, camera.place(spot), "white", 7, 6);
  drawCross(context, camera.place(spot), LOST, 6, 3.5);
}

function drawScaleBar(context, camera) {
  const longest = 140 / camera.scale;
  const decade = 10 ** Math.floor(Math.log10(longest));
  const metres = [5, 2, 1].map((step) => step * decade).find((length) => length <= longest) ?? decade;
  context.fillRect(16, camera.height - 16, metres * camera.scale, 2);
  context.textAlign = "left";
  context.fillText(`${Number(metres.toPrecision(1))} m`, 16, camera.height - 22);
}
