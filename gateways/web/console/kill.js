// The GUI Kill Switch of SR-ISE-2019-29: orders, quotes or both, for an identifier or a group.

import { call, get, live, query } from "./api.js";
import {
  button,
  confirm,
  count,
  field,
  fill,
  form,
  h,
  inform,
  input,
  listed,
  named,
  outcome,
  panel,
  plural,
  select,
  table,
  tag,
  total,
  view,
} from "./dom.js";
import { lockoutsPanel } from "./lockouts.js";

// The house's name has its own brackets.
const ofMember = ({ member }) => (member.startsWith("(") ? member : `(${member})`);

export const WHAT = { orders: "orders", quotes: "quotes", both: "orders and quotes" };

const WHERE = [
  ["Identifier", (row) => row.identifier, "mono"],
  ["Venue", (row) => row.venue],
];

/** Says what will go, asks, has `send` kill, and says what went. `said` is the outcome to keep informed. */
export async function killWithConfirmation(target, interest, said, send) {
  said.say("Asking what is open…", "dim");
  const [going, standings] = await Promise.all([
    call("POST", "/api/kill-switch/preview", { ...target, interest }),
    call("GET", "/api/identifiers"),
  ]);
  said.say("");
  const verb = `Kill ${WHAT[interest]}`;
  const parts = [whatWillGo(going, interest), leftElsewhere(going, standings, interest)];
  if (!(await confirm(`${verb} for ${target.group ?? target.identifier}?`, parts, verb))) return;

  said.say("The kill was sent. Waiting for the exchange…", "dim");
  const { notices } = await send().catch((error) => {
    // In a dialog, because the form may be gone: a lapsed sign-in replaces the whole page.
    inform(error.status ? "The kill was refused" : "The kill is not confirmed", h("p.reason", error.message));
    throw error;
  });
  // From the notices, because a group can change between the review and the kill.
  const [orders, quotes] = [total(notices, "orders_cancelled"), total(notices, "quotes_cancelled")];
  const summary =
    `The kill at ${notices[0].time.slice(11, 19)} UTC cancelled ${plural(orders, "order")} and ` +
    `${plural(quotes, "quote")}, and blocked new ${WHAT[interest]} of ${scope(notices)}.`;
  const columns = [
    ...WHERE,
    ["Orders cancelled", (row) => count(row.orders_cancelled), "number"],
    ["Quotes cancelled", (row) => count(row.quotes_cancelled), "number"],
  ];
  inform("Kill processed", [
    h("p", summary),
    table(columns, notices),
    leftElsewhere(notices, standings, interest),
    h("p.dim", `It is sequence ${count(notices[0].sequence)} in the audit trail.`),
  ]);
  return summary;
}

/** Identifiers that are covered on the same venues are named together. */
function scope(rows) {
  const byVenues = new Map();
  for (const row of rows) {
    const own = rows.filter((each) => each.identifier === row.identifier);
    const venues = named(own, "venue");
    byVenues.set(venues, [...(byVenues.get(venues) ?? []), row]);
  }
  return [...byVenues].map(([venues, own]) => `${named(own, "identifier")} on ${venues}`).join(", and of ");
}

function whatWillGo(going, interest) {
  const staying = total(going, "in_pim");
  const columns = [
    ...WHERE,
    ["Orders", (row) => (interest === "quotes" ? "stay" : count(row.orders)), "number"],
    ["Quotes", (row) => (interest === "orders" ? "stay" : count(row.quotes)), "number"],
    ["Auction orders, sweeps", (row) => count(row.auction_interest), "number"],
  ];
  return [
    h(
      "p",
      `This cancels the ${WHAT[interest]} of ${scope(going)}, and blocks new ones. `,
      h("strong", "Only exchange staff can allow re-entry."),
    ),
    table(columns, going),
    h(
      "p.dim",
      staying > 0 && `${plural(staying, "PIM order")} will stay, and can trade. `,
      "Whatever reaches the exchange before the kill trades first.",
    ),
  ];
}

/** A kill on the wrong venue succeeds too, so name what the same identifiers have open on the others. */
function leftElsewhere(covered, standings, interest) {
  const left = standings.flatMap(({ identifier, venues }) => {
    const reached = covered.filter((row) => row.identifier === identifier).map((row) => row.venue);
    return Object.entries(venues).flatMap(([name, { orders, quotes }]) => {
      const open = [
        interest !== "quotes" && orders && plural(orders, "order"),
        interest !== "orders" && quotes && plural(quotes, "quote"),
      ].filter(Boolean);
      const isMissed = reached.length && open.length && !reached.includes(name);
      return isMissed ? [`${listed(open)} of ${identifier} on ${name}`] : [];
    });
  });
  return left.length > 0 && h("p.warning", `Not covered by this kill: ${left.join("; ")}.`);
}

export function killPage(me, signal) {
  const owner = (row) => (me.staff ? ` ${ofMember(row)}` : "");
  const killing = killForm(me, owner, () => refresh());

  const standing = view((rows) => [
    table(
      [
        ["Identifier", (row) => [h("strong.mono", row.identifier), h("span.dim", owner(row))]],
        ...me.venues.map(({ name, options }) => [name, (row) => standingOn(row.venues[name], options)]),
      ],
      rows,
      "No identifiers.",
    ),
    rows.some((row) => Object.values(row.venues).some((each) => each.blocked)) &&
      h(
        "p.empty",
        me.staff ? "Lift a block on the Operations page." : "To lift a block, call exchange staff.",
      ),
  ]);

  const adding = !me.staff && groupForm(me, () => refresh());
  const said = adding ? adding.said : outcome();
  async function remove({ name, member }) {
    await call("DELETE", "/api/groups" + query({ name, member }));
    refresh();
    return `Deleted ${name}.`;
  }
  const removal = (row) =>
    button("Delete", () => said.attempt(() => remove(row)), {
      key: `delete ${row.member} ${row.name}`,
      title: `Delete ${row.name}`,
    });
  const groups = view((rows) =>
    table(
      [
        ["Group", (row) => [row.name, h("span.dim", owner(row))], "wrap"],
        ["Identifiers", (row) => row.identifiers.join(" "), "mono.wrap"],
        ["", (row) => (row.configured ? h("span.dim", "configured") : removal(row)), "number"],
      ],
      rows,
      "No groups. A group lets one kill cover several identifiers.",
    ),
  );

  const refresh = live(signal, async () => {
    const [standings, defined] = await Promise.all([get("/api/identifiers"), get("/api/groups")]);
    defined.sort((a, b) => a.member.localeCompare(b.member) || b.configured - a.configured);
    standing.show(standings);
    groups.show(defined);
    killing.offer(standings, defined);
  });

  return [
    panel("Kill", killing),
    h(
      ".column",
      lockoutsPanel(signal),
      panel("Identifiers", h(".cards", standing)),
      panel("Groups", groups, adding || said),
    ),
  ];
}

function killForm(me, owner, refresh) {
  const venueNames = me.venues.map((each) => each.name);
  const [target, venue] = [select("target", []), select("venue", venueNames)];
  target.required = true;
  let targets = new Map();
  let standings = [];
  let isVenueChosen = false;

  // Until the user picks a venue, it is the one where the target has most open, or a kill reaches furthest.
  // For the same target it stays where anything is open, so that it does not swing with the counts.
  function suggestVenue({ isNewTarget }) {
    if (isVenueChosen || document.activeElement === venue) return;
    const rows = standings.filter((row) => targets.get(target.value)?.identifiers.includes(row.identifier));
    const sum = (name, measure) => rows.reduce((all, row) => all + measure(row.venues[name]), 0);
    const open = (name) => sum(name, (each) => each.orders + each.quotes);
    const reach = (name) => sum(name, (each) => each.kill_covers.length);
    if (!isNewTarget && open(venue.value)) return;
    const isBetter = (name, best) => (open(name) - open(best) || reach(name) - reach(best)) > 0;
    venue.value = venueNames.reduce((best, name) => (isBetter(name, best) ? name : best), venue.value);
  }
  target.addEventListener("change", () => suggestVenue({ isNewTarget: true }));
  venue.addEventListener("change", () => (isVenueChosen = true));

  function offer(latest, groups) {
    const before = [...targets.keys()];
    standings = latest;
    targets = new Map([
      ...groups.map((row) => [
        `Group ${row.name}${owner(row)}`,
        { identifiers: row.identifiers, body: { group: row.name, member: row.member } },
      ]),
      ...standings.map((row) => [
        `${row.identifier}${owner(row)}`,
        { identifiers: [row.identifier], body: { identifier: row.identifier } },
      ]),
    ]);
    const labels = [...targets.keys()];
    if (JSON.stringify(labels) !== JSON.stringify(before)) {
      // No other target takes the place of a deleted group, and none is assumed for staff.
      fill(target, [["", "Choose…"], ...labels]);
      if (!before.length && !me.staff) target.value = labels[0];
    }
    if (!document.querySelector("dialog")) suggestVenue({ isNewTarget: !before.length });
  }

  function review({ target: label, venue: name, interest }) {
    const body = { ...targets.get(label).body, venue: name };
    const send = () => call("POST", "/api/kill-switch", { ...body, interest }).finally(refresh);
    return killWithConfirmation(body, interest, element.said, send);
  }
  const choice = (value, label) =>
    h(
      "label",
      h("input", { type: "radio", name: "interest", value, checked: value === "both" }),
      h("span", label),
    );
  const element = form(
    review,
    field("Identifier or group", target),
    field("Venue", venue),
    h(
      "fieldset.segments",
      h("legend", "Cancel and block"),
      choice("orders", "Orders"),
      choice("quotes", "Quotes"),
      choice("both", "Both"),
    ),
    h("button.danger.large", "Review kill"),
  );
  return Object.assign(element, { offer });
}

function standingOn({ blocked, orders, quotes, kill_covers: covers }, options) {
  const open = [plural(orders, "order"), options && plural(quotes, "quote")].filter(Boolean).join(", ");
  const state = blocked ? tag("bad", `${WHAT[blocked]} blocked`) : tag("good", "active");
  return h(
    "span.standing",
    { title: `A kill here covers ${listed(covers)}` },
    state,
    h(orders + quotes ? "span" : "span.dim", open),
  );
}

function groupForm(me, refresh) {
  const boxes = me.identifiers.map((value) => h("input", { type: "checkbox", value }));
  const element = form(
    async ({ name }) => {
      const identifiers = boxes.filter((box) => box.checked).map((box) => box.value);
      if (!identifiers.length) throw new Error("Tick at least one identifier.");
      await call("PUT", "/api/groups", { name, identifiers });
      element.reset();
      refresh();
      return `Saved ${name}.`;
    },
    field("Group name", input("name", { required: true, maxlength: 64 })),
    h(
      "fieldset.checks",
      h("legend", "Its identifiers"),
      boxes.map((box) => h("label.mono", box, box.value)),
    ),
    h("button", "Save group"),
  );
  element.classList.add("inline");
  return element;
}
