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
import { lockoutsPanel } from "./lockouts.js";
import { priceForm } from "./prices.js";

const PHASES = { "pre-open": "Pre-open", early: "Early", open: "Open", late: "Late", closed: "Close" };

export function operationsPage(me, signal) {
  const left = h(".column", blocksPanel(signal), lockoutsPanel(signal), dayPanel(me, signal));
  return [left, instrumentPanel(me, signal)];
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
  const movesOf = ({ name, phases }) =>
    phases.map((phase) =>
      button(PHASES[phase], () => act("PUT", path`/api/venues/${name}/phase`, { phase }), {
        key: `${name} ${phase}`,
        title: `${PHASES[phase]} ${name}`,
      }),
    );
  const venues = view((phases) =>
    table(
      [
        ["Venue", (row) => row.name],
        ["Phase", (row) => tag(phases[row.name] === "open" ? "good" : "warn", phases[row.name])],
        [
          "Every instrument",
          (row) => (row.phases.length ? h("span.tools", movesOf(row)) : h("span.dim", "open at any hour")),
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
  const phases = view((offered) =>
    h(
      ".tools",
      offered.map((phase) => button(PHASES[phase], () => act("PUT", "/phase", { phase }))),
    ),
  );

  function changed() {
    said.say("");
    phases.show(picker.offer().phases);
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
