// Writes names on the floor plan, each at the first of its spots where it covers no other.

const MINOR_LABELS_FROM = 14; // pixels per metre; in the stacked view, small names are written only this close
const LINE_HEIGHT = 1.15; // of the font's size

function drawLabels(context, camera, labels) {
  const taken = [];
  const isFree = ({ box: [left, top, right, bottom], fits }) =>
    fits && !taken.some((other) => left < other[2] && other[0] < right && top < other[3] && other[1] < bottom);
  Object.assign(context, { strokeStyle: "#ffffffb0", lineWidth: 3, lineJoin: "round" });
  Object.assign(context, { textAlign: "center", textBaseline: "middle" });
  for (const { texts, spots, minor, always, colour } of labels) {
    if (minor && camera.view.stacked && camera.scale < MINOR_LABELS_FROM) continue;
    const size = minor ? 11 : 12;
    context.font = `${size}px system-ui, sans-serif`;
    const choices = texts.flatMap((text) => spots.map((spot) => laidOut(context, camera, text, size, spot)));
    const free = choices.filter(isFree);
    const onScreen = !minor && free.find(({ box }) => box[0] >= 0 && box[2] <= camera.width);
    const chosen = (onScreen || free[0]) ?? (always && !camera.view.stacked && choices[0]);
    if (!chosen) continue;
    taken.push(chosen.box);
    context.save();
    context.translate(...chosen.centre);
    context.rotate(chosen.angle);
    context.fillStyle = colour;
    chosen.lines.forEach((line, index, { length }) => {
      const down = (index - (length - 1) / 2) * LINE_HEIGHT * size;
      context.strokeText(line, 0, down);
      context.fillText(line, 0, down);
    });
    context.restore();
  }
}

function laidOut(context, camera, text, size, { at, along, away, gap, room, depth }) {
  const lines = text.split("\n");
  const length = Math.max(...lines.map((line) => context.measureText(line).width));
  const height = size * (1 + LINE_HEIGHT * (lines.length - 1));
  const [runs, side] = [along, away].map((direction) => screenDirection(camera, at, direction));
  const isEndOn = Math.abs(along[0] * away[0] + along[1] * away[1]) > 0.5;
  const centre = camera.place(at).map((value, axis) => value + side[axis] * (1.5 * gap + (isEndOn ? length : size) / 2));
  const [cos, sin] = runs.map(Math.abs);
  const [wide, high] = [(length * cos + height * sin) / 2, (length * sin + height * cos) / 2];
  // In the stacked view a metre along the text and a metre across it come out at different lengths.
  const [ahead, aside] = [along, [-along[1], along[0]]].map((direction) => screenStep(camera, at, direction));
  const [perLength, perDepth] = [Math.hypot(...ahead), Math.abs(runs[0] * aside[1] - runs[1] * aside[0])];
  return {
    lines,
    centre,
    angle: cos < 1e-6 ? -Math.PI / 2 : Math.atan(runs[1] / runs[0]),
    box: [centre[0] - wide, centre[1] - high, centre[0] + wide, centre[1] + high],
    fits: length <= (room ?? Infinity) * perLength && height <= (depth ?? Infinity) * perDepth,
  };
}

/** A step on the floor, in pixels. */
function screenStep(camera, at, [dx, dy]) {
  const [from, to] = [at, [at[0] + dx, at[1] + dy, at[2]]].map((point) => camera.place(point));
  return [to[0] - from[0], to[1] - from[1]];
}

/** A direction on the floor as a unit vector on the screen. Zero stays zero. */
function screenDirection(camera, at, direction) {
  const step = screenStep(camera, at, direction);
  return step.map((value) => value / (Math.hypot(...step) || 1));
}
