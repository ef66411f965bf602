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

async function unpackPoints(packed, unit) {
  const [x, y] = await Promise.all([unpack(packed.x), unpack(packed.y)]);
  return (index) => [x[index] * unit, y[index] * unit];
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

  /** Everyone present, as {person, x, y, speed, plan}. Positions are unwrapped. */
  bodiesAt(time) {
    const { first, last } = this.run.people;
    const bodies = new Map();
    for (let person = 0; person < first.length; person++) {
      if (time >= first[person] - SAME_TIME && time <= last[person] + SAME_TIME) {
        bodies.set(person, this.#bodyAt(person, time));
      }
    }
    if (this.run.plans) this.#addPlans(bodies, time);
    return bodies;
  }

  /** The path that a body has walked so far. */
  trail(body, time) {
    const start = this.trackStarts[body.person];
    const length = this.#sampleBefore(body.person, time) + 1;
    return [...Array.from({ length }, (_, index) => this.sample(start + index)), [body.x, body.y]];
  }

  #sampleBefore(person, time) {
    const { people, interval } = this.run;
    const index = Math.floor((time - people.first[person]) / interval);
    return Math.max(0, Math.min(index, people.samples[person] - 2));
  }

  #bodyAt(person, time) {
    const { people, interval } = this.run;
    const index = this.#sampleBefore(person, time);
    const [x, y] = this.sample(this.trackStarts[person] + index);
    if (people.samples[person] === 1) return { person, x, y, speed: 0, plan: [] };
    const [nextX, nextY] = this.sample(this.trackStarts[person] + index + 1);
    const since = people.first[person] + index * interval;
    const duration = Math.min(interval, people.last[person] - since);
    const share = (time - since) / duration;
    const speed = Math.hypot(nextX - x, nextY - y) / duration;
    return { person, x: x + share * (nextX - x), y: y + share * (nextY - y), speed, plan: [] };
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
      body.plan.push([body.x, body.y]);
      for (let atom = firstAtom; atom < ahead.length; atom++) {
        body.plan.push(this.atom(row * ahead.length + atom));
      }
    }
  }
}
