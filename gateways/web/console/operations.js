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
  named,
  outcome,
  panel,
  select,
  table,
  tag,
  view,
} from "./dom.js";
import { depthViews, instrumentPicker } from "./instrument.js";
import { WHAT } from "./kill.js";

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
    return notices.length
      ? `Allowed re-entry for ${named(notices, "identifier")} on ${named(notices, "venue")}.`
      : "Nothing was blocked any more.";
  }
  const blocks = view((rows) =>
    table(
      [
        ["Member", (row) => row.member],
        ["Identifier", (row) => row.identifier, "mono"],
        ["Venue", (row) => row.venue],
        ["Blocked", (row) => tag("bad", WHAT[row.interest])],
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
      `Set the clock to ${(await call("PUT", "/api/clock", { time })).time.slice(0, 19).replace("T", " ")}.`,
    field("Market time, New York", input("time", { type: "datetime-local", step: 1, required: true })),
    h("button", "Set clock"),
  );
  clock.classList.add("inline");
  async function endDay() {
    const effect =
      "Day orders and quotes expire, every login is disconnected, and sequence numbers return to 1. Blocks, groups and GTC orders carry over.";
    if (await confirm("End the day?", h("p", effect), "End the day"))
      return `Ended the day, and began day ${(await call("POST", "/api/next-day")).day}.`;
  }
  const refresh = live(signal, async () => venues.show((await get("/api/clock")).phases));
  return panel(["The day", button("End the day", () => said.attempt(endDay))], venues, clock, said);
}

function instrumentPanel(me, signal) {
  const said = outcome();
  async function act(method, rest, body) {
    if (!picker.symbol.reportValidity()) return;
    await said.attempt(() => call(method, picker.route(rest), body).then(() => void depth.refresh()));
  }
  const halts = [button("Halt", () => act("POST", "/halt")), button("Resume", () => act("POST", "/resume"))];
  const moves = PHASES.map(([phase, label]) => button(label, () => act("PUT", "/phase", { phase })));
  const phases = h("span.tools", moves);

  function changed() {
    said.say("");
    phases.hidden = !picker.isOptions();
    prices.startAgain();
    depth.refresh();
  }
  const picker = instrumentPicker(me, changed);
  const depth = depthViews(picker, signal, 5);
  const prices = priceForm(picker, signal, depth.refresh);
  changed();
  return panel(
    "Instrument",
    h(".row", picker.fields),
    h(".body.tools", halts, phases),
    said,
    prices,
    depth.ladder,
  );
}

/** Only what staff have edited is sent, so that a quote which routing has used up is not put back. */
function priceForm(picker, signal, onSaved) {
  const controls = Object.fromEntries(
    PRICES.flat().map(([name]) => [name, input(name, { inputmode: "decimal" })]),
  );
  controls.away_behaviour = select("away_behaviour", [
    ["fill", "Fills"],
    ["fade", "Fades"],
    ["hold", "Holds"],
  ]);
  const isEdited = (name) => controls[name].classList.contains("edited");
  let saves = 0;

  function show(market) {
    for (const [name, control] of Object.entries(controls)) {
      const value = String(market[name] ?? "");
      if (!isEdited(name) && control.value !== value) control.value = value;
    }
  }
  function changes() {
    const text = (name) => controls[name].value.trim();
    const typed = (name) =>
      name.endsWith("_size") && /^\d+$/.test(text(name)) ? Number(text(name)) : text(name) || null;
    const names = Object.keys(controls).filter(isEdited);
    // A quote that comes without its size gets the default, not the size that the form shows.
    const sizes = names
      .filter((name) => `${name}_size` in controls && text(name))
      .map((name) => `${name}_size`);
    return Object.fromEntries([...names, ...sizes].map((name) => [name, typed(name)]));
  }
  async function save() {
    if (!picker.symbol.reportValidity()) return;
    const [instrument, body] = [picker.name(), changes()];
    if (!Object.keys(body).length) return "Nothing was edited.";
    const market = await call("PUT", picker.route("/market"), body);
    saves += 1;
    if (instrument === picker.name()) {
      // What was typed while the answer was on its way is still to be saved.
      for (const [name, value] of Object.entries(changes()))
        if (body[name] === value) controls[name].classList.remove("edited");
      show(market);
    }
    onSaved();
    return `Saved for ${instrument}.`;
  }
  function startAgain() {
    Object.values(controls).forEach((control) => control.classList.remove("edited"));
    show({});
    behaviour.hidden = !picker.isOptions();
    element.said.say("");
    refresh();
  }
  const refresh = live(signal, async () => {
    const savesBefore = saves;
    const market = await picker.read("/market");
    if (market && saves === savesBefore) show(market);
  });

  const priceField = ([name, label]) => field(label, controls[name]);
  const rows = PRICES.map((row) => h(".row", row.map(priceField)));
  const behaviour = field("Away market, to a routed order", controls.away_behaviour);
  const element = form(save, rows, h(".row", behaviour, h("button.primary", "Save prices")));
  element.addEventListener("input", (event) => event.target.classList.add("edited"));
  return Object.assign(element, { startAgain });
}
