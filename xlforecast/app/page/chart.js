// The chart: history, forecast and range, read by pointer or keyboard, with a stretch to select and ignore.

/** @import {Chart, Line} from "./types.js" */
import { tickWords, timeTicks, valueTicks, valueWords } from "./axes.js";
import { byId, fill, inputById, make } from "./dom.js";
import { ignore, message } from "./settings.js";

const [TOP, RIGHT, BOTTOM] = [10, 14, 26];
const LEAST_DRAG_PIXELS = 6;
const frame = byId("chart");

/** @type {Chart} */
let chart;
/** The first position shown, and the scales from positions and values to pixels. */
let view = { from: 0, left: 0, width: 1, height: 1, x: (at = 0) => at, y: (value = 0) => value };
/** The position being read, and where a selection began; −1 for none. */
let [cursor, anchor] = [-1, -1];
let pressedAt = 0;

/** @param {string} tag @param {Record<string, string | number>} attributes @param {(Node | string)[]} children */
function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @param {number} from @param {Line} values */
const points = (from, values) =>
  values.flatMap((value, at) =>
    value === null || from + at < view.from ? [] : [`${view.x(from + at).toFixed(1)},${view.y(value).toFixed(1)}`],
  );

/** A lone point gets a dot, since it makes no line. @param {string} kind @param {number} from @param {Line} values */
function line(kind, from, values) {
  const drawn = points(from, values);
  const [cx, cy] = drawn[0]?.split(",") ?? [];
  if (drawn.length === 1) return shape("circle", { class: kind, cx, cy, r: 3.5 });
  return shape("path", { class: kind, d: drawn.length ? `M${drawn.join("L")}` : "" });
}

/** @param {string} kind @param {number} first @param {number} last */
function stretch(kind, first, last) {
  const x = Math.max(view.x(Math.min(first, last) - 0.5), view.left);
  const width = Math.max(view.x(Math.max(first, last) + 0.5) - x, 0);
  return shape("rect", { class: kind, x, width, y: TOP, height: view.height });
}

const pastShown = () => (inputById("show-past").checked ? chart.past : []);

/** @param {number} at */
const valueAt = (at) => (at < chart.actual.length ? chart.actual[at] : chart.forecast[at - chart.actual.length]);

/** Set the scales, and give the grid. */
function layOut() {
  const { clientWidth, clientHeight } = byId("plot");
  const { actual, forecast, lower, upper, budget, plan } = chart;
  const earliest = Math.min(actual.length - chart.recent, ...pastShown().map((each) => each.from - 1));
  const from = inputById("show-all").checked ? 0 : Math.max(earliest, 0);
  const lines = [
    actual.slice(from),
    budget.slice(from),
    plan,
    forecast,
    lower,
    upper,
    ...pastShown().map((each) => each.values),
  ];
  const ticks = valueTicks(lines.flat().filter((value) => value !== null));
  const words = tickWords(chart, ticks);
  const left = 7 * Math.max(...words.map((each) => each.length)) + 12;
  const [width, height] = [clientWidth - left - RIGHT, clientHeight - TOP - BOTTOM];
  const [low, high] = [ticks[0], ticks[ticks.length - 1]];
  const x = (at = 0) => left + (width * (at - from)) / (chart.labels.length - 1 - from);
  const y = (value = 0) => TOP + (height * (high - value)) / (high - low);
  view = { from, left, width, height, x, y };
  const across = ticks.flatMap((value, at) => [
    shape("line", { x1: left, x2: left + width, y1: y(value), y2: y(value) }),
    shape("text", { x: left - 8, y: y(value) + 4, "text-anchor": "end" }, words[at]),
  ]);
  const along = timeTicks(chart, from, width)
    .filter(([at, label]) => x(at) + 3.2 * label.length < clientWidth && x(at) > 3.2 * label.length)
    .flatMap(([at, label]) => [
      shape("line", { x1: x(at), x2: x(at), y1: y(low), y2: y(low) + 5 }),
      shape("text", { x: x(at), y: y(low) + 20, "text-anchor": "middle" }, label),
    ]);
  return [...across, ...along];
}

function draw() {
  if (!chart || !byId("plot").clientWidth) return;
  const grid = layOut();
  const last = chart.actual.length - 1;
  /** The forecast and its range set out from the last actual figure. @param {Line} values */
  const onward = (values) => [chart.actual[last], ...values];
  const outline = [...points(last, onward(chart.upper)), ...points(last, onward(chart.lower)).reverse()];
  const marks = chart.marks.filter((each) => each.to >= view.from);
  const rings = marks.flatMap(({ from, to, doubt }) =>
    [...new Set([Math.max(from, view.from), to])].map((at) =>
      shape("circle", { class: doubt ? "mark doubt" : "mark", cx: view.x(at), cy: view.y(valueAt(at) ?? 0), r: 4.5 }),
    ),
  );
  const isDense = chart.labels.length - view.from > view.width / 4;
  const drawing = shape(
    "svg",
    { width: "100%", height: "100%", class: isDense ? "dense" : "", "aria-hidden": "true" },
    ...chart.ignored.map(([first, end]) => stretch("ignored", first, end)),
    shape("path", { class: "band", d: `M${outline.join("L")}Z` }),
    ...grid,
    line("budget", 0, chart.budget),
    line("actual", 0, chart.actual),
    ...pastShown().map(({ from, values }) => line("past", from, values)),
    line("forecast", last, onward(chart.forecast)),
    line("plan", last + 1, chart.plan),
    ...rings,
    shape("g", { id: "reader" }),
  );
  fill("plot", drawing);
  const keys = {
    actual: "Actual",
    forecast: "Forecast",
    band: `${chart.chance} range`,
    budget: chart.budget.length > 0 && "Budget",
    plan: chart.plan.length > 0 && "Your plan",
    past: pastShown().length > 0 && "Past forecasts",
    ignored: chart.ignored.length > 0 && "Ignored",
    mark: marks.some((each) => !each.doubt) && "Note",
    "mark doubt": marks.some((each) => each.doubt) && "Doubt",
  };
  fill("legend", ...Object.entries(keys).map(([className, words]) => words && make("li", { className }, words)));
  read(cursor);
}

/** The figures and notes of the period at the cursor. */
function tipLines() {
  if (anchor >= 0 && anchor !== cursor) {
    const [first, last] = [Math.min(anchor, cursor), Math.max(anchor, cursor)];
    return [make("strong", {}, `Ignore ${chart.labels[first]} to ${chart.labels[last]}`)];
  }
  /** @param {string} title @param {(number | null | undefined)[]} values */
  const row = (title, ...values) =>
    values.every((each) => typeof each === "number") &&
    make("div", {}, `${title} `, make("b", {}, values.map((each) => valueWords(chart, each)).join(" to ")));
  const lead = cursor - chart.actual.length;
  const notes = chart.marks.filter(({ from, to }) => from <= cursor && cursor <= to);
  return [
    make("strong", {}, chart.labels[cursor]),
    row("Actual", chart.actual[cursor]),
    row("Forecast", chart.forecast[lead]),
    row("Range", chart.lower[lead], chart.upper[lead]),
    row("Your plan", chart.plan[lead]),
    row("Budget", chart.budget[cursor]),
    ...pastShown().map(({ from, values }) => row(`Forecast from ${chart.labels[from]}`, values[cursor - from])),
    ...notes.map(({ text }) => make("p", { className: "quiet" }, ...message(text))),
  ];
}

/** Move the cursor to a position, or hide it with −1. A selection stays within the history. @param {number} at */
function read(at) {
  const most = (anchor >= 0 ? chart.actual.length : chart.labels.length) - 1;
  cursor = at < 0 ? -1 : Math.max(Math.min(at, most), view.from);
  byId("tip").hidden = cursor < 0;
  if (cursor < 0) return fill("reader");
  const x = view.x(cursor);
  const kind = cursor < chart.actual.length ? "actual" : "forecast";
  fill(
    "reader",
    anchor >= 0 && anchor !== cursor && stretch("selected", anchor, cursor),
    shape("line", { class: "cursor", x1: x, x2: x, y1: TOP, y2: TOP + view.height }),
    shape("circle", { class: kind, cx: x, cy: view.y(valueAt(cursor) ?? 0), r: 4.5 }),
  );
  fill("tip", ...tipLines());
  const tipWidth = byId("tip").offsetWidth;
  byId("tip").style.left = `${Math.max(x > frame.clientWidth / 2 ? x - tipWidth - 12 : x + 12, 0)}px`;
}

/** @param {boolean} isWanted Whether to ignore what was selected. */
function endSelection(isWanted) {
  const [first, last] = [Math.min(anchor, cursor), Math.max(anchor, cursor)];
  anchor = -1;
  if (isWanted && first >= 0) ignore(`${chart.firsts[first]}..${chart.lasts[last]}`);
  read(cursor);
}

/** @param {PointerEvent} event */
function positionOf(event) {
  const share = (event.clientX - frame.getBoundingClientRect().left - view.left) / view.width;
  return view.from + Math.round(Math.max(share, 0) * (chart.labels.length - 1 - view.from));
}

frame.onpointermove = (event) => read(positionOf(event));
frame.onpointerdown = (event) => {
  read(positionOf(event));
  // A finger that slides along the chart is reading it.
  if (event.button || event.pointerType === "touch" || cursor >= chart.actual.length) return;
  [anchor, pressedAt] = [cursor, event.clientX];
  frame.setPointerCapture(event.pointerId);
};
frame.onpointerup = (event) => endSelection(Math.abs(event.clientX - pressedAt) > LEAST_DRAG_PIXELS);
frame.onpointerleave = (event) => event.pointerType === "touch" || read(-1);
frame.onblur = frame.onpointercancel = () => {
  anchor = -1;
  read(-1);
};
frame.onkeydown = (event) => {
  const at = cursor < 0 ? chart.actual.length : cursor;
  const moves = { ArrowLeft: at - 1, ArrowRight: at + 1, PageUp: at - 12, PageDown: at + 12, Home: 0, End: Infinity };
  if (event.key === "Enter" || event.key === "Escape") endSelection(event.key === "Enter");
  else if (event.key in moves) {
    event.preventDefault();
    if (!event.shiftKey) anchor = -1;
    else if (anchor < 0) anchor = Math.min(at, chart.actual.length - 1);
    read(Math.max(moves[/** @type {keyof typeof moves} */ (event.key)], 0));
  }
};
byId("show-past").onchange = byId("show-all").onchange = draw;
new ResizeObserver(draw).observe(frame);

/** @param {Chart} wanted */
export function showChart(wanted) {
  if (chart?.labels.length !== wanted.labels.length) [cursor, anchor] = [-1, -1];
  chart = wanted;
  inputById("show-past").disabled = !chart.past.length;
  inputById("show-all").disabled = chart.recent === chart.actual.length;
  draw();
}
