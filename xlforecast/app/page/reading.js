// The table as it was read, with a control for each choice.

/** @import {Choice, Column, Reading} from "./types.js" */
import { byId, counted, fill, make } from "./dom.js";
import { change, listed, titleOf } from "./settings.js";

/** @type {Record<string, string>} */
const ROLES = {
  date: "Dates",
  value: "Values to forecast",
  key: "Series names",
  group: "Groups",
  driver: "Driver",
  budget: "Budget",
  unused: "Not used",
};
const SHOWN_ROWS = 6;

/**
 * A list that shows what was chosen, and selects any alternative.
 * @param {string} id @param {string} chosen @param {import("./types.js").Alternative[]} alternatives
 */
function chooser(id, chosen, alternatives) {
  const options = [chosen, ...alternatives.map((each) => each.label)].map((label) => new Option(label));
  const select = make("select", { id, disabled: !alternatives.length }, ...options);
  select.onchange = () => select.selectedIndex && change(alternatives[select.selectedIndex - 1].settings);
  return select;
}

/** @param {Column} column @param {number} at */
function heading(column, at) {
  const others = Object.entries(column.roles).map(([role, each]) => ({ ...each, label: ROLES[role] }));
  const select = Object.assign(chooser(`role-${at}`, ROLES[column.role], others), {
    ariaLabel: `Role of ${column.title}`,
  });
  const letter = column.letter && make("small", {}, column.letter);
  return make("th", { scope: "col", className: `role-${column.role}` }, letter, column.title, select);
}

/** @param {Column} column @param {number} at */
function driver(column, at) {
  const checked = column.role === "driver";
  const other = checked ? column.roles.unused : column.roles.driver;
  if (!other || column.role === "budget") return null;
  const box = make("input", { type: "checkbox", id: `driver-${at}`, checked, onchange: () => change(other.settings) });
  return make("label", {}, box, column.title);
}

/** @param {Choice} choice */
const choiceControl = ({ name, chosen, alternatives }) =>
  make("label", {}, titleOf(name), chooser(`choice-${name}`, chosen ?? "", alternatives));

/** @param {Reading} reading */
export function showReading({ columns, rows, across, choices, account }) {
  const shown = Math.min(rows, SHOWN_ROWS);
  const body = Array.from({ length: shown }, (_, row) =>
    make("tr", {}, ...columns.map((each) => make("td", { className: `role-${each.role}` }, each.cells[row]))),
  );
  const head = make("thead", {}, make("tr", {}, ...columns.map(heading)));
  fill("table", make("table", {}, head, make("tbody", {}, ...body)));
  const turned = across ? " The dates ran across the top, so each number has a row here." : "";
  fill("rows", `${shown < rows ? `The first ${shown} of` : "All"} ${counted(rows)} rows.${turned}`);
  const open = choices.filter((each) => each.alternatives.length && !(each.name in ROLES));
  fill("choices", ...open.map(choiceControl));
  fill("account", ...listed(account));
  fill("reconciliation");
  fill("driver-list", ...columns.map(driver));
  byId("drivers").hidden = !byId("driver-list").hasChildNodes();
  byId("reading").hidden = false;
}
