// Step charts and a heat map, as SVG. Text goes in through textContent, never as markup.
"use strict";

const MARGIN = { left: 52, right: 10, top: 8, bottom: 22 };
const HEAT = [[247, 244, 233], [246, 214, 146], [235, 150, 82], [193, 74, 62], [94, 30, 70]];

function element(parent, tag, text = "", className = "") {
  const node = parent.appendChild(document.createElement(tag));
  node.textContent = text;
  if (className) node.className = className;
  return node;
}

function shape(parent, tag, attributes, text = "") {
  const node = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return node;
}

function figure(value, decimals) {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value.toLocaleString("en-US", digits);
}

function sayEmpty(host, text) {
  host.replaceChildren();
  element(host, "p", text, "none");
}

/** Round values that span low to high. */
function ticks(low, high) {
  if (high - low < 1) high = low + 1;
  const rough = (high - low) / 6;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.ceil(high / step) - first + 1 }, (_, n) => (first + n) * step);
}

/** An SVG with the day's hours along its foot. `hours` are the day-ahead stamps. */
function frame(host, hours, height, label, left = MARGIN.left) {
  host.replaceChildren();
  const width = Math.max(host.clientWidth, 200);
  const svg = shape(host, "svg", { width, height, role: "img", "aria-label": label });
  const span = width - left - MARGIN.right;
  const x = (hour) => left + (hour / hours.length) * span;
  const every = width < 450 ? 6 : 3;
  hours.forEach((stamp, hour) => {
    if (Number(stamp.slice(0, 2)) % every) return;
    shape(svg, "text", { x: x(hour), y: height - 5, "text-anchor": "middle" }, stamp.slice(0, 5));
  });
  const hourAt = (event) => {
    const hour = ((event.clientX - svg.getBoundingClientRect().left - left) / span) * hours.length;
    return Math.min(Math.max(hour, 0), hours.length - 1e-6);
  };
  return { svg, x, hourAt, bottom: height - MARGIN.bottom };
}

function intervalAt(edges, hour) {
  return edges.findIndex((edge) => edge > hour) - 1;
}

/** Shows the lines that `describe` gives for the place under the pointer. */
function addTip(host, svg, describe) {
  const tip = element(host, "div", "", "tip");
  tip.hidden = true;
  svg.onpointerleave = () => (tip.hidden = true);
  svg.onpointermove = (event) => {
    tip.replaceChildren();
    for (const [label, value] of describe(event)) {
      element(tip, "span", label);
      element(tip, "b", value);
    }
    tip.hidden = false;
    const offset = event.clientX - host.getBoundingClientRect().left;
    const fits = offset + tip.offsetWidth + 16 < host.clientWidth;
    tip.style.left = `${fits ? offset + 16 : Math.max(offset - tip.offsetWidth - 16, 0)}px`;
  };
}

function stepPath({ edges, values }, x, y) {
  return values
    .map((value, n) => {
      if (value === null) return "";
      const level = y(value).toFixed(1);
      const start = values[n - 1] == null ? `M${x(edges[n]).toFixed(1)} ${level}` : `V${level}`;
      return `${start}H${x(edges[n + 1]).toFixed(1)}`;
    })
    .join("");
}

/** Each line is {label, color, dashed, edges, stamps, values}. A click on the legend hides one. */
function stepChart(host, hours, lines, { height = 250, decimals = 2, hidden = [] } = {}) {
  const shown = lines.filter((line) => !hidden.includes(line));
  const label = lines.map((line) => line.label).join(", ");
  const { svg, x, hourAt, bottom } = frame(host, hours, height, label);
  const values = shown.flatMap((line) => line.values).filter((value) => value !== null);
  const levels = ticks(Math.min(0, ...values), Math.max(0, ...values));
  const [low, high] = [levels[0], levels.at(-1)];
  const y = (value) => bottom - ((value - low) / (high - low)) * (bottom - MARGIN.top);
  for (const level of levels) {
    const across = { x1: x(0), x2: x(hours.length), y1: y(level), y2: y(level) };
    shape(svg, "line", { ...across, class: level ? "rule" : "zero" });
    const text = figure(level, levels[1] - low < 1 ? 1 : 0);
    shape(svg, "text", { x: x(0) - 8, y: y(level) + 4, "text-anchor": "end" }, text);
  }
  for (const line of [...shown].reverse()) {
    const kind = `series ${line.dashed ? "dashed" : ""} ${line.values.length > 25 ? "fine" : ""}`;
    const path = shape(svg, "path", { d: stepPath(line, x, y), stroke: line.color, class: kind });
    path.dataset.label = line.label;
  }
  addTip(host, svg, (event) => {
    const hour = hourAt(event);
    return shown.map((line) => {
      const n = intervalAt(line.edges, hour);
      const value = line.values[n] === null ? "none" : figure(line.values[n], decimals);
      return [`${line.label}, ${line.stamps[n]}`, value];
    });
  });
  const legend = element(host, "div", "", "legend");
  for (const line of lines) {
    const key = element(legend, "button", line.label, line.dashed ? "dashed" : "");
    key.style.setProperty("--color", line.color);
    key.setAttribute("aria-pressed", shown.includes(line));
    const others = hidden.filter((other) => other !== line);
    const next = shown.includes(line) ? [...others, line] : others;
    key.onclick = () => stepChart(host, hours, lines, { height, decimals, hidden: next });
  }
}

function heatColor(share) {
  const place = Math.min(Math.max(share, 0), 1) * (HEAT.length - 1);
  const n = Math.min(Math.floor(place), HEAT.length - 2);
  const mixed = HEAT[n].map((from, c) => Math.round(from + (HEAT[n + 1][c] - from) * (place - n)));
  return `rgb(${mixed})`;
}

/** A row for each zone. The colors span the 1st to the 99th percentile, so one spike hides nothing. */
function heatMap(host, hours, market, selected, select) {
  const names = Object.keys(market.zones);
  const { svg, x, hourAt, bottom } = frame(host, hours, 250, "LBMPs by zone and time", 64);
  const sorted = names.flatMap((name) => market.zones[name].lbmp).sort((a, b) => a - b);
  const [low, high] = [0.01, 0.99].map((share) => sorted[Math.floor(share * sorted.length)]);
  const height = bottom / names.length;
  names.forEach((name, row) => {
    const place = { x: x(0) - 8, y: (row + 0.5) * height + 4, "text-anchor": "end" };
    shape(svg, "text", { ...place, class: name === selected ? "selected" : "" }, name);
    market.zones[name].lbmp.forEach((value, n) => {
      const [left, right] = [x(market.edges[n]), x(market.edges[n + 1])];
      const cell = { x: left, y: row * height, width: right - left, height: height - 1 };
      shape(svg, "rect", { ...cell, fill: heatColor((value - low) / (high - low || 1)) });
    });
  });
  const nameAt = (event) => {
    const row = Math.floor((event.clientY - svg.getBoundingClientRect().top) / height);
    return names[Math.min(Math.max(row, 0), names.length - 1)];
  };
  addTip(host, svg, (event) => {
    const [name, n] = [nameAt(event), intervalAt(market.edges, hourAt(event))];
    return [[`${name}, ${market.stamps[n]}`, figure(market.zones[name].lbmp[n], 2)]];
  });
  svg.onclick = (event) => select(nameAt(event));
  const legend = element(host, "div", "", "legend");
  element(legend, "span", figure(low, 0));
  const stops = HEAT.map((color) => `rgb(${color})`);
  element(legend, "span", "", "scale").style.background = `linear-gradient(90deg, ${stops})`;
  element(legend, "span", figure(high, 0));
}
