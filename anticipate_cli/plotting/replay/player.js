// Keeps the time and the selection, and ties the controls to the drawing.

const ZOOM_STEP = 1.5;
const LONGEST_TICK = 0.25; // seconds; a tab that was hidden carries on where it was

class Player {
  constructor(recording) {
    const run = recording.run;
    Object.assign(this, { recording, run, time: run.start, playing: false, selected: null });
    this.bodies = new Map();
    this.views = viewsOf(run);
    this.camera = new Camera(byId("crowd"), this.views[0], {
      onMove: () => this.#redraw({ floor: true }),
      onClick: (x, y) => this.#select(this.crowd.personAt(this.bodies, x, y)),
    });
    this.crowd = new Crowd(run, this.camera);
    Object.assign(byId("scrub"), { min: run.start, max: run.end });
    if (!run.plans) Object.assign(byId("plans"), { checked: false, disabled: true });
    byId("present").classList.toggle("own-row", run.spells.length > 0);
    this.#listen();
    this.#recolour();
    showKey(run.key);
    showLevels(this.views);
    this.#showView(0);
  }

  #listen() {
    byId("play").onclick = () => this.#play(!this.playing);
    byId("scrub").oninput = (event) => this.#seek(event.target.valueAsNumber);
    byId("colour").onchange = () => this.#recolour();
    byId("level").onchange = (event) => this.#showView(event.target.selectedIndex);
    byId("turn").oninput = (event) => {
      this.camera.view.turn(event.target.valueAsNumber);
      this.camera.show(this.camera.view);
    };
    byId("plans").onchange = () => this.#redraw();
    byId("zoom-in").onclick = () => this.camera.zoom(ZOOM_STEP);
    byId("zoom-out").onclick = () => this.camera.zoom(1 / ZOOM_STEP);
    byId("fit").onclick = () => this.camera.fit();
    const keys = {
      " ": byId("play").onclick,
      "+": byId("zoom-in").onclick,
      "=": byId("zoom-in").onclick,
      "-": byId("zoom-out").onclick,
      0: byId("fit").onclick,
      ArrowLeft: () => this.#seek(this.time - this.run.interval),
      ArrowRight: () => this.#seek(this.time + this.run.interval),
      PageUp: () => this.#showView(byId("level").selectedIndex - 1),
      PageDown: () => this.#showView(byId("level").selectedIndex + 1),
      Escape: () => this.#select(null),
    };
    addEventListener("keydown", (event) => {
      const ownKey = event.target.matches(event.key === " " ? "select, button, [type=checkbox]" : "select");
      if (!keys[event.key] || ownKey || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      keys[event.key]();
    });
  }

  #play(playing) {
    if (playing && this.time >= this.run.end) this.time = this.run.start;
    Object.assign(this, { playing, lastTick: null });
    byId("play").textContent = playing ? "Pause" : "Play";
    this.#redraw();
  }

  #seek(time) {
    this.time = Math.min(Math.max(time, this.run.start), this.run.end);
    this.#redraw();
  }

  #select(person) {
    this.selected = person;
    this.#redraw();
  }

  #showView(index) {
    const view = this.views[index];
    if (!view) return;
    byId("level").selectedIndex = index;
    byId("turn-label").hidden = !view.stacked;
    showNotes(this.run, view);
    this.camera.show(view);
  }

  #recolour() {
    showLegend(this.run.groups, byId("colour").value, this.crowd.topSpeed);
    this.#redraw();
  }

  // However many changes ask for it, the page draws once per screen refresh, and not at all while idle.
  #redraw({ floor = false } = {}) {
    this.floorIsStale ||= floor;
    this.request ??= requestAnimationFrame((now) => {
      this.request = null;
      if (this.playing) this.#advance(now / 1000);
      this.#draw();
    });
  }

  #advance(now) {
    const elapsed = Math.min(now - (this.lastTick ?? now), LONGEST_TICK);
    this.lastTick = now;
    this.#seek(this.time + elapsed * Number(byId("speed").value));
    if (this.time >= this.run.end) this.#play(false);
  }

  #draw() {
    const { camera, run, time } = this;
    if (this.floorIsStale) drawFloor(camera.blank(byId("floor")), camera, run.cars);
    this.floorIsStale = false;
    this.bodies = this.recording.bodiesAt(time);
    const selected = this.bodies.get(this.selected);
    const context = camera.blank(byId("crowd"));
    drawCars(context, camera, run.cars, time);
    const shown = this.crowd.draw(context, this.bodies, {
      colourBy: byId("colour").value,
      showPlans: byId("plans").checked,
      selected,
      trail: selected && this.recording.trail(selected, time),
    });
    drawDoors(context, camera, time);
    drawQueues(context, camera, time);
    drawRings(context, camera, [...this.bodies.values()], run.people.radius);
    showPerson(run, this.selected, selected, selected && this.recording.roomAt(selected.at));
    byId("scrub").value = time;
    byId("clock").textContent = `${time.toFixed(1)} / ${run.end.toFixed(1)} s`;
    showCounts(this.bodies, camera.view.bands ? shown : null);
  }
}

try {
  new Player(await Recording.load(JSON.parse(byId("run").textContent)));
} catch (error) {
  byId("notes").textContent = `This browser cannot show the run: ${error.message}`;
  throw error;
}
