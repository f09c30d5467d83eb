// Reads a chart out under the pointer or the arrow keys, and zooms to a dragged period.
"use strict";

/** @typedef {[time: number, value: number, until?: number]} Reading */
/** @typedef {[time: number, place: number]} Knot */

/** A drag shorter than this part of the width is a click. */
const LEAST_DRAG = 0.01;

/**
 * @param {SVGSVGElement} svg
 * @param {string} tag
 * @param {string} className
 * @returns {SVGElement}
 */
function addShape(svg, tag, className) {
  const shape = document.createElementNS("http://www.w3.org/2000/svg", tag);
  shape.setAttribute("class", className);
  return svg.appendChild(shape);
}

/**
 * @param {SVGSVGElement} svg
 * @param {PointerEvent} event
 * @returns {number} from 0 at the left edge to 1 at the right
 */
function across(svg, event) {
  const box = svg.getBoundingClientRect();
  return Math.min(1, Math.max(0, (event.clientX - box.left) / box.width));
}

/**
 * @param {number} time
 * @returns {string}
 */
function isoTime(time) {
  return new Date(time).toISOString().replace(".000Z", "Z");
}

/**
 * @param {string | undefined} text
 * @returns {[start: number, length: number]}
 */
function axis(text = "0 1") {
  const [start, end] = text.split(" ").map(Number);
  return [start, end - start];
}

/**
 * Converts between times and places on an axis that is linear from each knot to the next.
 * @param {Knot[]} knots
 * @param {0 | 1} from the part of a knot that `number` is
 * @param {number} number
 * @returns {number}
 */
function convert(knots, from, number) {
  const next = knots.findIndex((knot, at) => at > 0 && (number <= knot[from] || at === knots.length - 1));
  const [a, b, to] = [knots[next - 1], knots[next], 1 - from];
  return a[to] + ((number - a[from]) / (b[from] - a[from])) * (b[to] - a[to]);
}

/**
 * @param {SVGSVGElement} svg
 * @returns {void}
 */
function addReadout(svg) {
  /** @type {Reading[]} */
  const readings = JSON.parse(svg.dataset.points ?? "[]");
  if (readings.length === 0) return;
  /** @type {Knot[]} */
  const knots = JSON.parse(svg.dataset.time ?? "[]");
  const [bottom, height] = axis(svg.dataset.value);
  const places = readings.map(([time, value]) => [convert(knots, 0, time), 1 - (value - bottom) / height]);
  const cursor = addShape(svg, "circle", "cursor");
  const output = document.createElement("output");
  svg.after(output);
  let shown = 0;

  /** @type {(index: number) => void} */
  const show = (index) => {
    shown = Math.min(readings.length - 1, Math.max(0, index));
    const [time, value, until = time] = readings[shown];
    const times = [...new Set([time, until])].map((it) => isoTime(it).replace("T", " ").replace(/(:00)?Z/, ""));
    const [left, top] = places[shown].map((fraction) => `${fraction * 100}%`);
    cursor.setAttribute("r", "4");
    cursor.setAttribute("cx", left);
    cursor.setAttribute("cy", top);
    output.value = `${value} ${svg.dataset.unit} · ${times.join(" to ")} UTC`;
    output.style.left = left;
    output.style.translate = `-${left}`;
  };
  /** @type {() => void} */
  const hide = () => {
    cursor.removeAttribute("r");
    output.value = "";
  };

  svg.tabIndex = 0;
  svg.addEventListener("pointermove", (event) => {
    const box = svg.getBoundingClientRect();
    const [x, y] = [across(svg, event), (event.clientY - box.top) / box.height];
    // Height counts for a little, so that a peak in a crowded column can be picked out.
    const distances = places.map(([left, top]) => Math.abs(left - x) + Math.abs(top - y) / 40);
    show(distances.indexOf(Math.min(...distances)));
  });
  svg.addEventListener("keydown", (event) => {
    const stride = event.shiftKey ? 50 : 1;
    const target = { ArrowLeft: shown - stride, ArrowRight: shown + stride, Home: 0, End: Infinity }[event.key];
    if (target !== undefined) {
      event.preventDefault();
      show(target);
    }
  });
  svg.addEventListener("pointerleave", hide);
  svg.addEventListener("blur", hide);
}

/**
 * @param {SVGSVGElement} svg
 * @returns {void}
 */
function addZoom(svg) {
  /** @type {Knot[]} */
  const knots = JSON.parse(svg.dataset.time ?? "[]");
  const selection = addShape(svg, "rect", "selection");
  selection.setAttribute("height", "100%");
  /** @type {number | undefined} */
  let anchor;

  /** @type {(event: PointerEvent) => number[]} */
  const dragged = (event) => (anchor === undefined ? [0, 0] : [anchor, across(svg, event)].sort((a, b) => a - b));
  /** @type {() => void} */
  const release = () => {
    anchor = undefined;
    selection.removeAttribute("width");
  };

  svg.addEventListener("pointerdown", (event) => {
    anchor = event.button === 0 ? across(svg, event) : undefined;
    svg.setPointerCapture(event.pointerId);
  });
  svg.addEventListener("pointermove", (event) => {
    const [left, right] = dragged(event);
    selection.setAttribute("x", `${left * 100}%`);
    selection.setAttribute("width", `${(right - left) * 100}%`);
  });
  svg.addEventListener("pointercancel", release);
  svg.addEventListener("pointerup", (event) => {
    const [left, right] = dragged(event);
    release();
    if (right - left > LEAST_DRAG) {
      const [from, to] = [left, right].map((edge) => Math.floor(convert(knots, 1, edge) / 1000) * 1000);
      const parameters = new URLSearchParams(location.search);
      parameters.set("from", isoTime(from));
      parameters.set("to", isoTime(to + 1000));
      location.search = parameters.toString();
    }
  });
}

for (const svg of document.querySelectorAll(".chart > svg[data-time]")) {
  if (svg instanceof SVGSVGElement) {
    addReadout(svg);
    // A published page has no server to draw another period.
    if (document.querySelector("form.period")) addZoom(svg);
  }
}
