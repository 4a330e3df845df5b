// The forecast: what can be charted, and the figures of whatever is chosen.

/** @import {Headline, Overview, Subject, Table} from "./types.js" */
import { showChart } from "./chart.js";
import { button, byId, counted, fill, inputById, make } from "./dom.js";
import { listed } from "./settings.js";

const MOST_LISTED = 300;
const list = /** @type {HTMLSelectElement} */ (byId("subject"));
const search = inputById("find");

/** @type {Overview["subjects"]} */
let subjects = [];
let chosen = "";

/** The id of what is charted. */
export const subjectId = () => chosen;

/** Without capitals and accents. @param {string} text */
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** List the subjects whose names have every word searched for, with an exact match first. */
function listSubjects() {
  const sought = plain(search.value).trim();
  const found = subjects.filter(([, , name]) => sought.split(/\s+/).every((word) => plain(name).includes(word)));
  const best = found.find(([, , name]) => plain(name) === sought) ?? found[0];
  const shown = found.filter((each, at) => at < MOST_LISTED || each === best || each[0] === chosen);
  const groups = [...Map.groupBy(shown, ([, kind]) => kind)].map(([label, members]) =>
    make("optgroup", { label }, ...members.map(([id, , name]) => new Option(name, id))),
  );
  const rest = found.length ? `${counted(found.length - shown.length)} more: find them by name` : "No such series";
  fill(
    "subject",
    ...groups,
    (!found.length || found.length > shown.length) && make("option", { disabled: true, value: "" }, rest),
  );
  list.value = found.length ? chosen : "";
  return best?.[0];
}

/** @param {string} id */
function choose(id) {
  chosen = list.value = id;
  list.dispatchEvent(new Event("chosen"));
}

list.onchange = () => choose(list.value);
search.oninput = () => {
  const best = listSubjects();
  if (best && search.value) choose(best);
};

/** Forget the last file's series. */
export function clearResult() {
  chosen = search.value = "";
  byId("forecast").hidden = byId("reading").hidden = byId("drivers").hidden = true;
}

/** @param {Overview} overview */
export function showOverview(overview) {
  subjects = overview.subjects;
  if (!subjects.some(([id]) => id === chosen)) [chosen, search.value] = [subjects[0][0], ""];
  listSubjects();
  byId("picker").hidden = subjects.length < 2;
  fill("title", overview.title === "Value" ? "Forecast" : overview.title);
  fill("extent", overview.extent);
  fill("unit", `${overview.unit}s`);
  document.querySelector("[name=horizon]")?.setAttribute("placeholder", String(overview.horizon));
  fill("reconciliation", ...listed(overview.reconciliation));
}

/** @param {Headline} headline */
function tile({ label, value, detail }) {
  const figure = make("dd", { className: "figure" }, value);
  return make("div", {}, make("dt", {}, label), figure, make("dd", {}, detail));
}

/** @param {Table} table */
function figures({ titles, rows, total, subjects: ids }) {
  /** @param {string[]} cells @param {string} [id] The subject that the row's name leads to. */
  const row = ([name, ...numbers], id) => {
    const show = () => {
      [chosen, search.value] = [id ?? chosen, ""];
      listSubjects();
      choose(chosen);
      list.focus();
    };
    const cells = [id ? button(name, show, "link") : name, ...numbers];
    return make("tr", {}, ...cells.map((cell) => make("td", {}, cell)));
  };
  const head = make("thead", {}, make("tr", {}, ...titles.map((title) => make("th", { scope: "col" }, title))));
  const body = make("tbody", {}, ...rows.map((cells, at) => row(cells, ids?.[at])));
  return make("div", { className: "scroll" }, make("table", {}, head, body, total && make("tfoot", {}, row(total))));
}

/** @param {Subject} subject @param {string} untested What to say if there are no past forecasts. */
export function showSubject(subject, untested) {
  const error = subject.error ?? { label: "Past forecasts missed by", value: "–", detail: untested };
  byId("forecast").hidden = false;
  byId("forecast").dataset.subject = subject.id;
  fill("headlines", ...[...subject.headlines, error].map(tile));
  fill("outlook", ...listed(subject.outlook));
  byId("doubts").hidden = !subject.doubts.length;
  fill("doubt-list", ...listed(subject.doubts));
  showChart(subject.chart);
  fill("notes", ...listed(subject.notes));
  fill("tables", ...subject.tables.map(figures));
  fill("lesson-for", subject.lesson && `The lesson works the textbook's tables on ${subject.lesson}.`);
}
