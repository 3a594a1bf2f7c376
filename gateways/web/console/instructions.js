// The ticket's controls that depend on the venue. Each shows only where it would be honoured.

import { field, fill, h, input, select } from "./dom.js";

const CAPACITIES = ["customer", "professional", "firm", "broker-dealer", "market-maker", "away-market-maker"];
const PEGS = [
  ["", "None"],
  ["midpoint", "Midpoint"],
  ["primary", "Primary"],
];
const TIMES_IN_FORCE = {
  day: "Day",
  ioc: "IOC",
  fok: "FOK",
  gtc: "GTC",
  gtd: "GTD",
  opening: "Opening",
  "regular-hours": "Regular hours",
  extended: "Extended day",
  gtt: "Until a time",
};
const SLIDINGS = {
  once: "Slide once",
  "once-unless-crossing": "Slide once, or cancel if it crosses",
  repeatedly: "Slide repeatedly",
  "adjust-once": "Price Adjust, single",
  "adjust-repeatedly": "Price Adjust, multiple",
  "cancel-back": "Cancel back",
};
const ROUTINGS = {
  never: "Never",
  once: "On arrival",
  always: "On arrival, and when locked or crossed",
  "when-crossed": "On arrival, and when crossed",
};

const size = (name) => input(name, { type: "number", min: 1 });
const price = (name, placeholder) => input(name, { inputmode: "decimal", placeholder });
const flag = (name) => input(name, { type: "checkbox" });
const hasEnd = (values) => ["gtd", "gtt"].includes(values.time_in_force);

export function instructionControls() {
  // A label, its control, and when it has a meaning.
  const rows = [
    ["Time in force", select("time_in_force", [])],
    ["Capacity", select("capacity", CAPACITIES)],
    ["Last day", input("good_till", { type: "date", required: true }), hasEnd],
    ["Expires, New York", input("expires", { type: "datetime-local", step: 1, required: true }), hasEnd],
    ["Stop price", price("stop_price")],
    ["Collar, $", price("collar", "default")],
    ["Minimum", size("minimum_quantity")],
    ["Max Floor", size("max_floor")],
    ["Random range", size("display_range"), (values) => values.max_floor],
    ["Peg", select("peg", PEGS)],
    ["Peg offset", input("peg_offset"), (values) => values.peg === "primary"],
    ["If it would lock or cross", select("sliding", [])],
    ["Route", select("routing", [])],
    ["Hidden", flag("hidden")],
    ["Post only", flag("post_only")],
    ["Step back a tick", flag("reprice"), (values) => values.post_only],
    ["All or none", flag("all_or_none")],
    ["ISO", flag("intermarket_sweep")],
    ["Idle when locked", flag("idle_when_locked"), (values) => values.peg],
    ["Minimum in total", flag("minimum_in_total"), (values) => values.minimum_quantity],
  ];
  const controls = Object.fromEntries(rows.map(([, control]) => [control.name, control]));
  const labelled = ([label, control]) =>
    control.type === "checkbox" ? h("label.check", control, label) : field(label, control);
  const element = h(".instructions", rows.map(labelled));
  let venue;

  function valueOf(control) {
    if (control.type === "checkbox") return control.checked;
    if (!control.value.trim()) return null;
    return control.type === "number" ? Number(control.value) : control.value.trim();
  }
  const values = () =>
    Object.fromEntries(
      Object.values(controls)
        .filter((control) => !control.disabled)
        .map((control) => [control.name, valueOf(control)]),
    );
  // In order, since a control depends only on those above it.
  function reveal() {
    for (const [, control, applies = () => true] of rows) {
      const isOffered = control === controls.time_in_force || venue.instructions.includes(control.name);
      control.disabled = control.parentElement.hidden = !(isOffered && applies(values()));
    }
  }
  function fit(chosen) {
    if (chosen === venue) return;
    venue = chosen;
    const offer = (control, choices, labels) =>
      fill(
        control,
        choices.map((each) => [each, labels[each]]),
      );
    offer(controls.time_in_force, venue.times_in_force, TIMES_IN_FORCE);
    offer(controls.routing, venue.routings, ROUTINGS);
    // Each venue starts at its own default.
    offer(controls.sliding, venue.slidings, SLIDINGS).selectedIndex = 0;
    reveal();
  }
  controls.peg.addEventListener("change", () => (controls.hidden.checked = Boolean(controls.peg.value)));
  element.addEventListener("input", reveal);
  return { element, fit, values };
}
