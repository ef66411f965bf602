// Draws the floor plan. It has its own canvas, as it only changes when the camera moves.

const INK = "#23272e";
const WALL = "#d5d8dd";
const MOST_LABELS = 40;

function drawFloor(context, camera, floor) {
  const path = (lines) => {
    context.beginPath();
    for (const line of lines) camera.trace(context, line);
  };
  for (const place of floor.places) {
    if (place.rings.length) {
      path(place.rings);
      Object.assign(context, { fillStyle: `${place.colour}33`, strokeStyle: place.colour });
      context.fill();
      context.stroke();
    } else {
      drawCross(context, ...camera.toScreen(...place.spot));
    }
  }
  Object.assign(context, { fillStyle: WALL, strokeStyle: INK, lineWidth: 1.25 });
  path(floor.solid);
  context.fill();
  path(floor.walls);
  context.stroke();
  context.setLineDash([2, 4]);
  path(floor.seams);
  context.stroke();
  context.setLineDash([]);

  Object.assign(context, { font: "12px system-ui, sans-serif", fillStyle: INK, textAlign: "center" });
  const named = floor.places.filter((place) => place.name);
  for (const place of named.length <= MOST_LABELS ? named : []) {
    const [across, down] = camera.toScreen(...place.spot);
    context.fillText(place.name, across, down + (place.rings.length ? 4 : -9));
  }
  drawScaleBar(context, camera);
}

function drawCross(context, across, down) {
  context.beginPath();
  for (const lean of [-4, 4]) {
    context.moveTo(across - 4, down - lean);
    context.lineTo(across + 4, down + lean);
  }
  context.strokeStyle = INK;
  context.stroke();
}

function drawScaleBar(context, camera) {
  const longest = 140 / camera.scale;
  const decade = 10 ** Math.floor(Math.log10(longest));
  const metres = [5, 2, 1].map((step) => step * decade).find((length) => length <= longest) ?? decade;
  context.fillRect(16, camera.height - 16, metres * camera.scale, 2);
  context.textAlign = "left";
  context.fillText(`${Number(metres.toPrecision(1))} m`, 16, camera.height - 22);
}
