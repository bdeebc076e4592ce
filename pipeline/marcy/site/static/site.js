// A day's page: the day picker, and the charts for the chosen market, zone and reserve area.
"use strict";

const byId = (id) => document.getElementById(id);
const series = JSON.parse(byId("series").textContent);
const hours = series.dam.stamps;
const MARKETS = { dam: "Day-ahead", rt: "Real-time" };
const [BLUE, ORANGE, TEAL, PLUM, GREY] = ["#1f5fa8", "#d9722b", "#1b8a7a", "#8b4a8f", "#66727f"];

// The choices live in the address, so that they survive a change of day and can be sent on.
const chosen = new URLSearchParams(location.hash.includes("=") ? location.hash.slice(1) : "");

function choose(id, value) {
  chosen.set(id, value);
  history.replaceState(null, "", `#${chosen}`);
  draw();
  byId(id).querySelector("[aria-pressed=true]").focus({ preventScroll: true });
}

/** Draws a row of buttons, and returns the value that is chosen. */
function choice(id, values, preferred, labels = {}) {
  const value = [chosen.get(id), preferred, values[0]].find((option) => values.includes(option));
  byId(id).replaceChildren();
  for (const option of values) {
    const button = element(byId(id), "button", labels[option] ?? option);
    button.setAttribute("aria-pressed", option === value);
    button.onclick = () => choose(id, option);
  }
  return value;
}

function line(market, label, values, color, dashed = false) {
  return { label, values, color, dashed, edges: market.edges, stamps: market.stamps };
}

function drawPrices(name, zone) {
  const market = series[name];
  const lines = [line(market, MARKETS[name], market.zones[zone].lbmp, name === "dam" ? BLUE : ORANGE)];
  const real = market.real[zone];
  if (real) lines.push(line(series.dam, "NYISO's real price, hourly", real, "#1c2733", true));
  if (name === "rt") lines.push(line(series.dam, MARKETS.dam, series.dam.zones[zone].lbmp, BLUE));
  stepChart(byId("lbmp"), hours, lines);
  heatMap(byId("map"), hours, market, zone, (picked) => choose("zone", picked));
  const { energy, losses, congestion } = market.zones[zone];
  stepChart(byId("components"), hours, [
    line(market, "Energy", energy, BLUE),
    line(market, "Losses", losses, TEAL),
    line(market, "Congestion", congestion, ORANGE),
  ], { height: 210 });
}

function drawReserves(market, zone) {
  const prices = market.reserves[zone];
  if (!prices) return sayEmpty(byId("reserves"), "No reserve prices are posted for this zone.");
  stepChart(byId("reserves"), hours, [
    line(market, "Spinning", prices.spin, BLUE),
    line(market, "Non-synchronous", prices.non_sync, TEAL),
    line(market, "30-minute", prices.thirty, ORANGE),
    line(market, "Regulation", prices.regulation, PLUM),
  ], { height: 210 });
}

function drawRequirements(market) {
  const area = choice("area", Object.keys(market.requirements), "NYCA");
  for (const product of ["spin", "ten", "thirty"]) {
    const [host, mw] = [byId(`required-${product}`), market.requirements[area]?.[product]];
    if (!mw || ![...mw.required, ...mw.static].some(Boolean)) {
      sayEmpty(host, "No requirement.");
      continue;
    }
    stepChart(host, hours, [
      line(market, "As cleared", mw.required, TEAL),
      line(market, "Static", mw.static, GREY, true),
    ], { height: 180, decimals: 0 });
  }
}

function draw() {
  const name = choice("market", Object.keys(series), "dam", MARKETS);
  const zone = choice("zone", Object.keys(series[name].zones), "N.Y.C.");
  for (const id of ["lbmp", "components", "reserves"]) byId(`${id}-of`).textContent = zone;
  drawPrices(name, zone);
  drawReserves(series[name], zone);
  drawRequirements(series[name]);
  linkDays();
}

function linkDays() {
  const { day, root } = document.body.dataset;
  const days = typeof marcyDays === "undefined" ? [day] : Object.keys(marcyDays);
  const page = (other) => `${root}site/${other.replaceAll("-", "")}.html#${chosen}`;
  const neighbours = {
    previous: days.findLast((other) => other < day),
    next: days.find((other) => other > day),
  };
  for (const [id, other] of Object.entries(neighbours)) if (other) byId(id).href = page(other);
  const picker = Object.assign(byId("day"), { min: days[0], max: days.at(-1) });
  picker.onchange = () => {
    const posted = days.includes(picker.value);
    picker.setCustomValidity(posted ? "" : "Nothing is posted for this day.");
    if (posted) location.href = page(picker.value);
    else picker.reportValidity();
  };
}

addEventListener("resize", draw);
draw();
