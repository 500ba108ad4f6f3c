// What is true of the run after any number of steps. Step n is the moment after events[n - 1].

/** How many of the rising numbers are at most `limit`. */
function countUpTo(numbers, limit) {
  let [low, high] = [0, numbers.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (numbers[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The last of the rising steps that has been taken by `step`, or 0. */
function latest(steps, step) {
  return steps[countUpTo(steps, step) - 1] ?? 0;
}

/** Indexes the events once, so that no question about a step replays them. */
class Timeline {
  constructor(trace) {
    this.events = trace.events;
    this.length = trace.events.length;
    this.places = trace.places.map((place) => ({ ...place, steps: [], changes: [], forced: false }));
    this.suspensions = trace.suspensions.map((made) => ({ ...made, steps: [], uses: [], values: [] }));
    this.madeAt = [];
    this.printedAt = [];
    this.printedLength = [0];
    this.printed = "";
    this.failedAt = 0;
    // For each step, the step that opened the innermost demand, or 0; and how many are open.
    this.open = new Uint32Array(this.length + 1);
    this.depth = new Uint32Array(this.length + 1);
    for (let step = 1; step <= this.length; step++) {
      this.#nest(step);
      this.#index(step);
    }
  }

  #nest(step) {
    const { kind } = this.event(step);
    let open = this.open[step - 1];
    if (kind === "force") open = step;
    else if (kind === "value") open = this.open[open - 1];
    else if (kind === "limit") open = 0;
    this.open[step] = open;
    this.depth[step] = open && this.depth[open - 1] + 1;
  }

  #index(step) {
    const event = this.event(step);
    if (event.id) this.#indexSuspension(event, step);
    const cause = this.places[event.by];
    if (cause && cause.steps.at(-1) !== step) cause.steps.push(step);
    if (event.kind === "error") {
      this.failedAt = step;
      cause?.changes.push(step);
    } else if (event.kind === "output") {
      this.printed += event.text;
      this.printedAt.push(step);
      this.printedLength.push(this.printed.length);
    }
  }

  #indexSuspension({ id, kind }, step) {
    const suspension = this.suspension(id);
    const place = this.places[suspension.place];
    suspension.steps.push(step);
    place.steps.push(step);
    if (kind === "suspend") this.madeAt.push(step);
    if (kind === "value") suspension.values.push(step);
    if (kind === "force" || kind === "reuse") {
      suspension.uses.push(step);
      place.forced = true;
    }
    // An expression that was needed on one occasion is not "never needed".
    if (kind !== "unused" || !place.forced) place.changes.push(step);
  }

  event(step) {
    return this.events[step - 1];
  }

  suspension(id) {
    return this.suspensions[id - 1];
  }

  /** The place of the suspension that a step is about, if any. */
  subject(step) {
    return this.suspension(this.event(step)?.id)?.place;
  }

  /** How many demands enclose a step's own event. */
  indent(step) {
    const { kind } = this.event(step);
    return kind === "unused" ? 0 : this.depth[step] - (kind === "force" ? 1 : 0);
  }

  /** The steps that opened the demands still open, innermost first. */
  demands(step) {
    const chain = [];
    for (let open = this.open[step]; open; open = this.open[open - 1]) chain.push(open);
    return chain;
  }

  /** For each place, the kind of the event that colours it, if any. */
  placeStates(step) {
    const states = this.places.map((place) => this.event(latest(place.changes, step))?.kind);
    for (const open of this.demands(step)) {
      const place = this.subject(open);
      if (states[place] !== "error") states[place] = "force";
    }
    if (this.event(step)?.kind === "unused") states[this.subject(step)] = "unused";
    return states;
  }

  /** A suspension's state, its value if it has one, and the steps that used it so far. */
  standing(id, step) {
    const { steps, values, uses } = this.suspension(id);
    return {
      state: this.event(latest(steps, step)).kind,
      value: this.event(latest(values, step))?.text,
      uses: uses.slice(0, countUpTo(uses, step)),
    };
  }

  made(step) {
    return countUpTo(this.madeAt, step);
  }

  output(step) {
    return this.printed.slice(0, this.printedLength[countUpTo(this.printedAt, step)]);
  }
}
