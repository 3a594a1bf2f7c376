// What exchange staff do: re-entry, halts and the opening, the away market, and the day.

import { call, get, live, path } from "./api.js";
import {
  button,
  confirm,
  dialog,
  field,
  form,
  h,
  input,
  listed,
  outcome,
  panel,
  select,
  table,
  tag,
  unique,
  view,
} from "./dom.js";
import { depthViews, instrumentPicker } from "./instrument.js";

const PHASES = [
  ["pre-open", "Pre-open"],
  ["open", "Open"],
  ["closed", "Close"],
];
const PRICES = [
  [
    ["away_bid", "Away bid"],
    ["away_bid_size", "Bid size"],
    ["away_ask", "Away ask"],
    ["away_ask_size", "Ask size"],
  ],
  [
    ["last_sale", "Last sale"],
    ["prior_close", "Prior close"],
    ["luld_lower", "Lower band"],
    ["luld_upper", "Upper band"],
  ],
];

export function operationsPage(me, signal) {
  return [h(".column", blocksPanel(signal), dayPanel(me, signal)), instrumentPanel(me, signal)];
}

function blocksPanel(signal) {
  const said = outcome();
  let groups = [];
  async function allow(block) {
    const own = groups.filter(
      (group) => group.member === block.member && group.identifiers.includes(block.identifier),
    );
    const scope = select("scope", [
      ["", `${block.identifier} alone`],
      ...own.map((group) => [group.name, `Group ${group.name}: ${group.identifiers.join(" ")}`]),
    ]);
    const caller = input("caller", { form: "re-entry", required: true, maxlength: 100, autofocus: true });
    const parts = [
      h(
        "p",
        `${block.member} must have called to ask. Re-entry lifts all that the kill covered, on every venue.`,
      ),
      field("Who called", caller),
      field("For", scope),
    ];
    const buttons = [
      { id: "re-entry" },
      h("button", { type: "button", onclick: (event) => event.target.closest("dialog").close() }, "Go back"),
      h("button.primary", { value: "yes" }, "Allow re-entry"),
    ];
    if ((await dialog(`Allow re-entry for ${block.identifier}?`, parts, buttons)) !== "yes") return;
    const target = scope.value
      ? { group: scope.value, member: block.member }
      : { identifier: block.identifier };
    const { notices } = await call("POST", "/api/re-entry", {
      ...target,
      venue: block.venue,
      caller: caller.value,
    });
    refresh();
    const names = (key) => listed(unique(notices.map((notice) => notice[key])));
    return notices.length
      ? `${names("identifier")} may trade again on ${names("venue")}.`
      : "Nothing was blocked any more.";
  }
  const blocks = view((rows) =>
    table(
      [
        ["Member", (row) => row.member],
        ["Identifier", (row) => row.identifier, "mono"],
        ["Venue", (row) => row.venue],
        ["Blocked", (row) => tag("bad", row.interest)],
        [
          "",
          (row) =>
            button("Allow re-entry", () => said.attempt(() => allow(row)), {
              key: `${row.identifier} ${row.venue}`,
              title: `Allow re-entry for ${row.identifier} on ${row.venue}`,
            }),
          "number",
        ],
      ],
      rows,
      "Nothing is blocked.",
    ),
  );
  const refresh = live(signal, async () => {
    const rows = await get("/api/blocks");
    groups = rows.length ? await get("/api/groups") : [];
    blocks.show(rows);
  });
  return panel("Blocked", blocks, said);
}

function dayPanel(me, signal) {
  const said = outcome();
  const act = (...request) => said.attempt(() => call(...request).then(() => void refresh()));
  const movesOf = (name) =>
    PHASES.map(([phase, label]) =>
      button(label, () => act("PUT", path`/api/venues/${name}/phase`, { phase }), {
        key: `${name} ${phase}`,
        title: `${label} ${name}`,
      }),
    );
  const venues = view((phases) =>
    table(
      [
        ["Venue", (row) => row.name],
        ["Phase", (row) => tag(phases[row.name] === "open" ? "good" : "warn", phases[row.name])],
        [
          "Every series",
          (row) => (row.options ? h("span.tools", movesOf(row.name)) : h("span.dim", "open at any hour")),
        ],
      ],
      me.venues,
      "No venues.",
    ),
  );
  const clock = form(
    async ({ time }) =>
      `The clock reads ${(await call("PUT", "/api/clock", { time })).time.slice(0, 19).replace("T", " ")}.`,
    field("Market time, New York", input("time", { type: "datetime-local", step: 1, required: true })),
    h("button", "Set clock"),
  );
  clock.classList.add("inline");
  async function endDay() {
    const effect =
      "Day orders and quotes expire, every login is disconnected, and sequence numbers return to 1. Blocks, groups and GTC orders carry over.";
    if (await confirm("End the day?", h("p", effect), "End the day"))
      return `Day ${(await call("POST", "/api/next-day")).day} has begun.`;
  }
  const refresh = live(signal, async () => venues.show((await get("/api/clock")).phases));
  return panel(["The day", button("End the day", () => said.attempt(endDay))], venues, clock, said);
}

function instrumentPanel(me, signal) {
  const said = outcome();
  const act = (method, rest, body) =>
    said.attempt(() => call(method, picker.route(rest), body).then(() => void depth.refresh()));
  const phases = h(
    "span.tools",
    PHASES.map(([phase, label]) => button(label, () => act("PUT", "/phase", { phase }))),
  );
  const inputs = Object.fromEntries(
    PRICES.flat().map(([name]) => [name, input(name, { inputmode: "decimal" })]),
  );
  inputs.away_behaviour = select("away_behaviour", [
    ["fill", "Fills"],
    ["fade", "Fades"],
    ["hold", "Holds"],
  ]);
  const behaviour = field("Away market, to a routed order", inputs.away_behaviour);

  // Only what staff changed is sent, so that a quote which routing has used up is not put back.
  let loaded = {};
  function show(market) {
    for (const [name, control] of Object.entries(inputs)) {
      if (control.value === (loaded[name] ?? control.value)) control.value = market[name] ?? "";
      loaded[name] = String(market[name] ?? "");
    }
  }
  function changed() {
    loaded = {};
    phases.hidden = behaviour.hidden = !picker.isOptions();
    depth.refresh();
    refresh();
  }
  async function save(values) {
    const changes = Object.entries(values).filter(([name, value]) => value !== loaded[name]);
    const typed = ([name, value]) => [
      name,
      name.endsWith("_size") && /^\d+$/.test(value) ? Number(value) : value.trim() || null,
    ];
    const market = await call("PUT", picker.route("/market"), Object.fromEntries(changes.map(typed)));
    loaded = {};
    show(market);
    depth.refresh();
    return "Saved.";
  }
  const picker = instrumentPicker(me, changed);
  const depth = depthViews(picker, signal, 5);
  const refresh = live(signal, async () => {
    const route = picker.route("/market");
    const market = picker.symbol.value.trim() && (await get(route));
    if (market && route === picker.route("/market")) show(market);
  });
  changed();
  const rows = PRICES.map((row) =>
    h(
      ".row",
      row.map(([name, label]) => field(label, inputs[name])),
    ),
  );
  const halts = [button("Halt", () => act("POST", "/halt")), button("Resume", () => act("POST", "/resume"))];
  const prices = form(save, rows, h(".row", behaviour, h("button.primary", "Save prices")));
  return panel(
    "Instrument",
    h(".row", picker.fields),
    h(".body.tools", halts, phases),
    said,
    prices,
    depth.ladder,
  );
}
