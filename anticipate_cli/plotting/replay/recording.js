// Unpacks what payload.py wrote, and tells where people are and what they plan at any time.

const SAME_TIME = 1e-6;

async function unpack(text) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  const inflated = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"));
  const values = new Int32Array(await new Response(inflated).arrayBuffer());
  for (let i = 1; i < values.length; i++) values[i] += values[i - 1];
  return values;
}

/** A point is [x, y], and in a building [x, y, z, surface]. */
async function unpackPoints(packed, unit) {
  const [x, y, z, level] = await Promise.all(["x", "y", "z", "level"].map((n) => packed[n] && unpack(packed[n])));
  if (!z) return (index) => [x[index] * unit, y[index] * unit];
  return (index) => [x[index] * unit, y[index] * unit, z[index] * unit, level[index]];
}

function startsOf(counts) {
  const starts = [0];
  for (const count of counts) starts.push(starts.at(-1) + count);
  return starts;
}

class Recording {
  static async load(run) {
    const recording = new Recording(run);
    recording.sample = await unpackPoints(run.positions, run.unit);
    if (run.plans) {
      recording.atom = await unpackPoints(run.plans.points, run.unit);
      recording.owners = await unpack(run.plans.owners);
      recording.snapshotStarts = startsOf(run.plans.counts);
    }
    return recording;
  }

  constructor(run) {
    this.run = run;
    this.trackStarts = startsOf(run.people.samples);
  }

  /** Everyone present, as {person, at, speed, plan} and perhaps a spell. Positions are unwrapped. */
  bodiesAt(time) {
    const { first, last } = this.run.people;
    const bodies = new Map();
    for (let person = 0; person < first.length; person++) {
      if (time >= first[person] - SAME_TIME && time <= last[person] + SAME_TIME) {
        bodies.set(person, this.#bodyAt(person, time));
      }
    }
    for (const spell of this.run.spells) {
      const isNow = spell.since <= time + SAME_TIME && time + SAME_TIME < (spell.until ?? Infinity);
      if (isNow && bodies.has(spell.person)) bodies.get(spell.person).spell ??= spell;
    }
    if (this.run.plans) this.#addPlans(bodies, time);
    return bodies;
  }

  /** The named room that a point is in, or undefined. */
  roomAt([x, y, , level = 0]) {
    const crosses = ([ax, ay], [bx, by]) => ay > y !== by > y && x < ax + ((y - ay) / (by - ay)) * (bx - ax);
    const crossings = (ring) => ring.slice(1).filter((corner, index) => crosses(ring[index], corner));
    return this.run.rooms.find((room) => room.level === level && room.rings.flatMap(crossings).length % 2);
  }

  /** The path that a body has walked so far. */
  trail(body, time) {
    const start = this.trackStarts[body.person];
    const length = this.#sampleBefore(body.person, time) + 1;
    return [...Array.from({ length }, (_, index) => this.sample(start + index)), body.at];
  }

  #sampleBefore(person, time) {
    const { people, interval } = this.run;
    const index = Math.floor((time - people.first[person]) / interval);
    return Math.max(0, Math.min(index, people.samples[person] - 2));
  }

  #bodyAt(person, time) {
    const { people, interval } = this.run;
    const index = this.#sampleBefore(person, time);
    const from = this.sample(this.trackStarts[person] + index);
    if (people.samples[person] === 1) return { person, at: from, speed: 0, plan: [] };
    const to = this.sample(this.trackStarts[person] + index + 1);
    const since = people.first[person] + index * interval;
    const duration = Math.min(interval, people.last[person] - since);
    const share = (time - since) / duration;
    const speed = Math.hypot(to[0] - from[0], to[1] - from[1]) / duration;
    const at = from.map((value, axis) => value + share * (to[axis] - value));
    if (at.length > 2) at[3] = (share < 0.5 ? from : to)[3];
    return { person, at, speed, plan: [] };
  }

  // Between snapshots, a plan is what remains of the latest one.
  #addPlans(bodies, time) {
    const { times, ahead } = this.run.plans;
    const snapshot = times.findLastIndex((made) => made <= time + SAME_TIME);
    const firstAtom = ahead.findIndex((lead) => times[snapshot] + lead > time + SAME_TIME);
    if (firstAtom < 0) return;
    for (let row = this.snapshotStarts[snapshot]; row < this.snapshotStarts[snapshot + 1]; row++) {
      const body = bodies.get(this.owners[row]);
      if (!body) continue;
      body.plan.push(body.at);
      for (let atom = firstAtom; atom < ahead.length; atom++) {
        const point = this.atom(row * ahead.length + atom);
        // Plans hold no elevation, so atoms in a lift take that of their person.
        if (this.run.surfaces[point[3]]?.kind === "lift") point[2] = body.at[2];
        body.plan.push(point);
      }
    }
  }
}
