// The text around the picture. Names come from the user's scenario, so they only ever become text nodes.

const byId = (id) => document.getElementById(id);
const seconds = (time) => `${Number(time.toFixed(2))} s`;

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function painted(className, background) {
  const node = element("div", { className });
  node.style.background = background;
  return node;
}

function showNotes(run, view) {
  const notes = [
    !run.complete && "Incomplete run.",
    run.interval > run.frameInterval && `Thinned to a position every ${seconds(run.interval)}.`,
    run.plans?.thinned && "Some plan snapshots are left out.",
    !run.plans && "No plans were recorded (output.plans).",
    view.stretch > 1 && `Heights between floors are drawn ${Number(view.stretch.toPrecision(2))} times as large.`,
    "Drag to pan, scroll to zoom, click a person.",
  ];
  byId("notes").textContent = notes.filter(Boolean).join(" ");
}

function showKey(key) {
  byId("key").replaceChildren(...key.map(({ name, shape, colour }) => element("div", {}, painted(shape, colour), name)));
}

function showLevels(views) {
  byId("level-label").hidden = views.length < 2;
  byId("level").replaceChildren(...views.map((view, value) => element("option", { value }, view.name)));
}

function showLegend(groups, colourBy, topSpeed) {
  if (colourBy === "speed") {
    const ends = [0, topSpeed].map((speed) => element("span", {}, `${speed}`));
    const ramp = painted("ramp", `linear-gradient(to right, ${SPEED_COLOURS})`);
    byId("legend").replaceChildren("Speed (m/s)", ramp, element("div", { className: "ends" }, ...ends));
  } else {
    const row = (name, group) => element("div", {}, painted("swatch", groups.colour[group]), name);
    byId("legend").replaceChildren(...(groups.listed ? groups.name.map(row) : []));
  }
}

/** `here` is the number on the storey that is shown, or null. */
function showCounts(bodies, here) {
  const counts = new Map();
  for (const { spell } of bodies.values()) if (spell) counts.set(spell.state, (counts.get(spell.state) ?? 0) + 1);
  const states = [...counts].sort().map(([state, count]) => `${count} ${state}`);
  const among = states.length ? ` (${states.join(", ")})` : "";
  byId("present").textContent = `${here === null ? "" : `${here} here, `}${bodies.size} present${among}`;
}

/** The card of the selected person. `body` is undefined while they are not on the floor. */
function showPerson(run, person, body, room) {
  byId("person").hidden = person === null;
  if (person === null) return;
  const { id, group, freeSpeed, radius, first, arrival } = run.people;
  const facts = {
    Group: run.groups.name[group[person]],
    State: body?.spell?.text,
    Speed: body ? `${body.speed.toFixed(2)} m/s` : "not present",
    On: body && run.surfaces[body.at[3]]?.name,
    Room: room?.name,
    "Free speed": freeSpeed[person] && `${freeSpeed[person].toFixed(2)} m/s`,
    Radius: `${radius[person].toFixed(2)} m`,
    Enters: seconds(first[person]),
    Arrives: arrival[person] !== null && seconds(arrival[person]),
  };
  const rows = Object.entries(facts)
    .filter(([, value]) => value)
    .flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]);
  byId("person").replaceChildren(element("h2", {}, `Person ${id[person]}`), element("dl", {}, ...rows));
}
