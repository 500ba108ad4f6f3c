// The current step, and all the ways to change it.

const PLAY_INTERVAL_MS = 1100;

let step = 0;
/** The place whose events alone are listed, if one is chosen. */
let chosen;
let player;

const listedSteps = () => timeline.places[chosen]?.steps;
const listedStep = (index) => listedSteps()?.[index] ?? index + 1;

const eventList = new VirtualList(byId("events"), {
  rowHeight: 30,
  draw: (index) => eventRow(listedStep(index), step),
  move: (index) => goTo(listedStep(index)),
  pick: (index) => goTo(listedStep(index)),
});

const suspensionList = new VirtualList(byId("suspensions"), {
  rowHeight: 54,
  draw: (index) => suspensionRow(index + 1, step),
  move: (index) => suspensionList.show(timeline.made(step), index),
  pick: (index) => goToNext(timeline.suspensions[index].steps),
});

function draw() {
  const finished = step === timeline.length;
  document.body.classList.toggle("finished", finished);
  byId("ending").hidden = !finished;
  byId("slider").value = step;
  byId("counter").textContent = `${number(step)} / ${number(timeline.length)}`;
  byId("first").ariaDisabled = byId("back").ariaDisabled = step === 0;
  byId("last").ariaDisabled = byId("forward").ariaDisabled = finished;
  byId("made").textContent = `${number(timeline.made(step))} so far`;
  drawNarration(step);
  drawSource(step);
  drawDemands(step);
  drawOutput(step);
  suspensionList.show(timeline.made(step), (timeline.event(step)?.id ?? 0) - 1);
  const listed = listedSteps();
  eventList.show(listed?.length ?? timeline.length, (listed ? countUpTo(listed, step) : step) - 1);
}

function goTo(target) {
  step = Math.max(0, Math.min(timeline.length, target));
  if (step === timeline.length) pause();
  draw();
}

/** Goes to the first of the steps that lies ahead, or round to the first of all. */
function goToNext(steps) {
  goTo(steps[countUpTo(steps, step)] ?? steps[0]);
}

function choose(place) {
  chosen = place;
  markOnly("chosen", place);
  byId("filter").hidden = place === undefined;
  if (place !== undefined) byId("filter").replaceChildren("Only those of ", code(place), " ✕");
  draw();
  reveal(place);
}

function pause() {
  clearInterval(player);
  player = undefined;
  byId("play").textContent = "Play";
}

function togglePlay() {
  if (player) return pause();
  byId("play").textContent = "Pause";
  player = setInterval(() => goTo(step + 1), PLAY_INTERVAL_MS);
  goTo(step === timeline.length ? 0 : step + 1);
}

function toggleTheme() {
  const { dataset } = document.documentElement;
  const dark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = dark ? "light" : "dark";
}

const leap = () => Math.max(10, Math.round(timeline.length / 50));
const buttons = {
  first: () => goTo(0),
  back: () => goTo(step - 1),
  forward: () => goTo(step + 1),
  last: () => goTo(timeline.length),
  play: togglePlay,
  theme: toggleTheme,
  filter: () => choose(undefined),
};
const keys = {
  Home: buttons.first,
  ArrowLeft: buttons.back,
  ArrowRight: buttons.forward,
  End: buttons.last,
  PageUp: () => goTo(step - leap()),
  PageDown: () => goTo(step + leap()),
  p: togglePlay,
  P: togglePlay,
  // The playground shows this page in a frame, and closes it on this message.
  Escape: () => (chosen === undefined ? parent.postMessage("escape", "*") : buttons.filter()),
};

const placesInOrder = [...marks.keys()];
function chooseNeighbour(direction) {
  const next = placesInOrder[placesInOrder.indexOf(chosen) + direction];
  choose(next ?? placesInOrder.at(direction > 0 ? 0 : -1));
}
const sourceKeys = {
  ArrowDown: () => chooseNeighbour(1),
  ArrowUp: () => chooseNeighbour(-1),
  Enter: () => chosen !== undefined && goToNext(listedSteps()),
};

function listenForKeys(target, actions) {
  target.addEventListener("keydown", (press) => {
    const action = actions[press.key];
    if (!action || press.altKey || press.ctrlKey || press.metaKey) return;
    press.preventDefault();
    action();
  });
}

listenForKeys(document, keys);
listenForKeys(byId("source"), sourceKeys);
for (const [id, action] of Object.entries(buttons)) byId(id).addEventListener("click", action);
byId("slider").addEventListener("input", ({ target }) => goTo(target.valueAsNumber));
byId("source").addEventListener("click", ({ target }) => {
  const mark = target.closest(".place");
  choose(mark ? Number(mark.dataset.place) : undefined);
  if (mark) goToNext(listedSteps());
});
byId("demands").addEventListener("click", ({ target }) => {
  const item = target.closest("[data-step]");
  if (item) goTo(Number(item.dataset.step));
});

/** A link that ends in #12 opens at step 12. */
const followLink = () => goTo(Number.parseInt(location.hash.slice(1), 10) || 0);
addEventListener("hashchange", followLink);

// A frame takes its theme from the page around it.
byId("theme").hidden = parent !== window;
byId("strategy").textContent = trace.strategy;
byId("notice").textContent = trace.notice;
byId("notice").hidden = !trace.notice;
byId("slider").max = timeline.length;
byId("counter").style.minWidth = `${2 * number(timeline.length).length + 3}ch`;
fitSource();
drawSummary();
followLink();
