// Where a chart's axes have their ticks, and how its numbers read.

/** @import {Chart} from "./types.js" */

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/** Round ticks that span some values, from 0 unless that would flatten the lines. @param {number[]} values */
export function valueTicks(values) {
  let low = values.reduce((one, other) => Math.min(one, other));
  const high = values.reduce((one, other) => Math.max(one, other));
  if (low > 0 && low < (high - low) / 2) low = 0;
  const spread = high - low > 1e-6 * Math.abs(high) ? high - low : Math.abs(high) || 1;
  const power = 10 ** Math.floor(Math.log10(spread / 6));
  const step = power * ([1, 2, 5].find((each) => each * power >= spread / 6) ?? 10);
  const first = Math.floor(low / step + 1e-9);
  const count = Math.max(Math.ceil(high / step - 1e-9) - first, 1);
  return Array.from({ length: count + 1 }, (_, at) => (first + at) * step || 0);
}

/** @param {Chart} chart @param {number[]} ticks */
export function tickWords(chart, ticks) {
  const format = new Intl.NumberFormat("en", {
    style: chart.percent ? "percent" : "decimal",
    notation: chart.places === null ? "scientific" : ticks[1] - ticks[0] >= 1e5 ? "compact" : "standard",
    maximumSignificantDigits: 8,
  });
  return ticks.map(format.format);
}

/** @param {Chart} chart @param {number} value */
export const valueWords = (chart, value) =>
  value.toLocaleString("en", {
    style: chart.percent ? "percent" : "decimal",
    notation: chart.places === null ? "scientific" : "standard",
    minimumFractionDigits: chart.places ?? 3,
    maximumFractionDigits: chart.places ?? 3,
  });

/**
 * Ticks where a year starts or, on a shorter axis, a month or a day; and failing those, at any period.
 * @param {Chart} chart @param {number} from The first position shown. @param {number} width In pixels.
 * @returns {[position: number, label: string][]}
 */
export function timeTicks(chart, from, width) {
  const positions = [...chart.labels.keys()].slice(from);
  /** @param {string} date */
  const month = (date) => MONTHS[Number(date.slice(5, 7)) - 1];
  /** @type {[length: number, words: (date: string) => string][]} How much of an ISO date names each unit. */
  const units = [
    [4, (date) => date.slice(0, 4)],
    [7, (date) => `${month(date)} ${date.slice(0, 4)}`],
    [10, (date) => `${Number(date.slice(8, 10))} ${month(date)}`],
  ];
  const candidates = (chart.dated ? units : []).map(([length, words]) =>
    positions
      .filter((at) => at > 0 && chart.firsts[at].slice(0, length) !== chart.firsts[at - 1].slice(0, length))
      .map((at) => /** @type {[number, string]} */ ([at, words(chart.firsts[at])])),
  );
  const ticks =
    candidates.find((each) => each.length >= 3 && positions.length > 12) ??
    positions.map((at) => /** @type {[number, string]} */ ([at, chart.labels[at]]));
  const room = 7 * ticks[ticks.length - 1][1].length + 36;
  const every = Math.ceil((ticks.length * room) / width);
  return ticks.filter((_, at) => at % every === 0);
}
