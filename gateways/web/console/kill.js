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
  outcome,
  panel,
  plural,
  select,
  table,
  tag,
  total,
  unique,
  view,
} from "./dom.js";

const WHAT = { orders: "orders", quotes: "quotes", both: "orders and quotes" };

/** Says what will go, asks, kills, and says what went. `route` is the ticket's for a port kill. */
export async function killWithConfirmation(target, interest, route = "/api/kill-switch") {
  const going = await call("POST", "/api/kill-switch/preview", { ...target, interest });
  const [identifiers, venues] = ["identifier", "venue"].map((key) =>
    listed(unique(going.map((row) => row[key]))),
  );
  const staying = total(going, "in_pim");
  const parts = [
    h(
      "p",
      `This cancels the ${WHAT[interest]} of ${identifiers} on ${venues}, and blocks new ones. `,
      h("strong", "Only exchange staff can allow re-entry."),
    ),
    table(
      [
        ["Identifier", (row) => row.identifier, "mono"],
        ["Venue", (row) => row.venue],
        ["Orders", (row) => (interest === "quotes" ? "stay" : count(row.orders)), "number"],
        ["Quotes", (row) => (interest === "orders" ? "stay" : count(row.quotes)), "number"],
        ["Auction orders, sweeps", (row) => count(row.auction_interest), "number"],
      ],
      going,
    ),
    h(
      "p.dim",
      staying ? `${plural(staying, "PIM order")} will stay, and can trade. ` : "",
      "Whatever reaches the exchange before the kill trades first.",
    ),
  ];
  if (
    !(await confirm(
      `Kill ${WHAT[interest]} for ${target.group ?? target.identifier}?`,
      parts,
      `Kill ${WHAT[interest]}`,
    ))
  )
    return;

  const { notices } = await call(
    "POST",
    route,
    route === "/api/kill-switch" ? { ...target, interest } : target,
  );
  const gone = `${plural(total(notices, "orders_cancelled"), "order")} and ${plural(total(notices, "quotes_cancelled"), "quote")}`;
  const summary = `Cancelled ${gone}. New ${WHAT[interest]} of ${identifiers} are blocked on ${venues}.`;
  const columns = [
    ["Identifier", (row) => row.identifier, "mono"],
    ["Venue", (row) => row.venue],
    ["Orders cancelled", (row) => count(row.orders_cancelled), "number"],
    ["Quotes cancelled", (row) => count(row.quotes_cancelled), "number"],
  ];
  inform("Kill processed", [
    h("p", summary),
    table(columns, notices),
    h("p.dim", `It was number ${count(notices[0].sequence)} in the queue.`),
  ]);
  return summary;
}

export function killPage(me, signal) {
  let targets = [],
    identifiers = [],
    offered;
  const target = select("target", []);
  const venue = select(
    "venue",
    me.venues.map((each) => each.name),
  );
  const owner = (row) => (me.staff ? ` (${row.member})` : "");

  // Start on the venue where the target has most at stake.
  function suggestVenue() {
    const rows = identifiers.filter((row) => targets[target.value]?.identifiers.includes(row.identifier));
    const stake = (name) =>
      rows.reduce(
        (sum, { venues }) =>
          sum + venues[name].orders + venues[name].quotes + venues[name].kill_covers.length / 1000,
        0,
      );
    venue.value = me.venues
      .map((each) => each.name)
      .reduce((best, name) => (stake(name) > stake(best) ? name : best));
  }
  target.addEventListener("change", suggestVenue);

  const choice = (value, label) =>
    h(
      "label",
      h("input", { type: "radio", name: "interest", value, checked: value === "both" }),
      h("span", label),
    );
  const killForm = form(
    async (values) => {
      const said = await killWithConfirmation(
        { ...targets[values.target].body, venue: values.venue },
        values.interest,
      );
      refresh();
      return said;
    },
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

  const standing = view((rows) =>
    table(
      [
        ["Identifier", (row) => [h("strong.mono", row.identifier), h("span.dim", owner(row))]],
        ...me.venues.map(({ name, options }) => [name, (row) => standingOn(row.venues[name], options)]),
      ],
      rows,
      "No identifiers.",
    ),
  );

  const said = outcome();
  const remove = (row) =>
    said.attempt(() =>
      call("DELETE", "/api/groups" + query({ name: row.name, member: row.member })).then(
        () => void refresh(),
      ),
    );
  const groups = view((rows) =>
    table(
      [
        ["Group", (row) => [row.name, h("span.dim", owner(row))], "wrap"],
        ["Identifiers", (row) => row.identifiers.join(" "), "mono.wrap"],
        [
          "",
          (row) =>
            row.configured
              ? h("span.dim", "configured")
              : button("Delete", () => remove(row), {
                  key: `delete ${row.member} ${row.name}`,
                  title: `Delete ${row.name}`,
                }),
          "number",
        ],
      ],
      rows,
      "No groups. A group lets one kill cover several identifiers.",
    ),
  );

  const refresh = live(signal, async () => {
    const [rows, defined] = await Promise.all([get("/api/identifiers"), get("/api/groups")]);
    identifiers = rows;
    standing.show(rows);
    groups.show(defined);
    const all = [
      ...defined.map((row) => [
        `Group ${row.name}${owner(row)}`,
        { identifiers: row.identifiers, body: { group: row.name, member: row.member } },
      ]),
      ...rows.map((row) => [
        `${row.identifier}${owner(row)}`,
        { identifiers: [row.identifier], body: { identifier: row.identifier } },
      ]),
    ];
    targets = Object.fromEntries(all);
    const labels = JSON.stringify(Object.keys(targets));
    if (labels === offered) return;
    const chosen = target.value;
    fill(
      target,
      all.map(([label]) => label),
    );
    if (target.value !== chosen) suggestVenue();
    offered = labels;
  });

  return [
    panel("Kill", killForm),
    h(
      ".column",
      panel("Identifiers", h(".cards", standing)),
      panel("Groups", groups, said, !me.staff && groupForm(me, refresh)),
    ),
  ];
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
      await call("PUT", "/api/groups", {
        name,
        identifiers: boxes.filter((box) => box.checked).map((box) => box.value),
      });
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
