// The order ticket and its blotter, which stand in for Precise and carry the port kill.

import { call, get, live, path } from "./api.js";
import {
  button,
  count,
  download,
  field,
  fill,
  form,
  h,
  input,
  outcome,
  panel,
  select,
  table,
  tag,
  view,
} from "./dom.js";
import { depthViews, instrumentPicker } from "./instrument.js";
import { killWithConfirmation } from "./kill.js";
import { showLife } from "./messages.js";

const IMMEDIATE = [
  ["day", "Day"],
  ["ioc", "IOC"],
  ["fok", "FOK"],
];
const CAPACITIES = ["customer", "professional", "firm", "broker-dealer", "market-maker", "away-market-maker"];
const TONES = { open: "info", filled: "good", cancelled: "plain", expired: "plain" };

const TERMS = [
  ["Venue", (row) => row.venue],
  ["Identifier", (row) => row.identifier, "mono"],
  ["Symbol", (row) => row.symbol, "mono"],
  ["Side", (row) => h(row.side === "buy" ? "span.buy" : "span.sell", row.side)],
  ["Size", (row) => count(row.quantity), "number"],
  ["Price", (row) => row.price ?? "market", "number"],
  ["Filled", (row) => count(row.filled), "number"],
];

export function ticketPage(me, signal) {
  const timeInForce = select("time_in_force", IMMEDIATE);
  const capacity = field("Capacity", select("capacity", CAPACITIES));
  const identifier = select("identifier", me.identifiers);
  function fitVenue() {
    fill(
      timeInForce,
      picker.isOptions() ? [...IMMEDIATE, ["gtc", "GTC"], ["opening", "Opening"]] : IMMEDIATE,
    );
    capacity.hidden = !picker.isOptions();
  }
  const picker = instrumentPicker(me, () => (fitVenue(), depth.refresh()));
  const depth = depthViews(picker, signal, 6);
  fitVenue();

  async function enter(values) {
    const terms = {
      ...values,
      symbol: values.symbol.trim(),
      quantity: Number(values.quantity),
      price: values.price.trim() || null,
    };
    const order = await call("POST", "/api/ticket/orders", {
      ...terms,
      capacity: picker.isOptions() ? values.capacity : null,
    });
    refresh();
    depth.refresh();
    // So that a double click cannot send it twice.
    ticket.elements.quantity.value = "";
    const traded = order.filled ? `, and ${count(order.filled)} filled at ${order.average_price}` : "";
    const ended = order.status === "cancelled" ? ` Then it was cancelled: ${order.detail}.` : "";
    return `${order.client_id} was accepted${traded}.${ended}`;
  }
  const ticket = form(
    enter,
    picker.fields,
    h(
      ".row",
      field("Identifier", identifier),
      field(
        "Side",
        select("side", [
          ["buy", "Buy"],
          ["sell", "Sell"],
        ]),
      ),
    ),
    h(
      ".row",
      field("Size", input("quantity", { type: "number", min: 1, required: true })),
      field("Price", input("price", { inputmode: "decimal", placeholder: "market" })),
    ),
    h(".row", field("Time in force", timeInForce), capacity),
    h("button.primary", "Send order"),
  );

  function kill() {
    const target = { venue: picker.venue.value, identifier: identifier.value };
    const send = () => call("POST", "/api/ticket/kill", target).finally(refresh);
    return killWithConfirmation(target, "orders", killForm.said, send);
  }
  const killForm = form(
    kill,
    h("p.dim", "Cancels and blocks the orders of the identifier above, from every port. Quotes stay."),
    h("button.danger", "Review port kill"),
  );

  const said = outcome();
  async function cancel({ client_id: name }) {
    const { status } = await call("DELETE", path`/api/ticket/orders/${name}`);
    refresh();
    depth.refresh();
    return status === "cancelled" ? `Cancelled ${name}.` : `The cancel of ${name} was taken as pending.`;
  }
  const life = (port, login, name) =>
    button(name, () => showLife({ port, login }, name), {
      tone: "link.mono",
      key: `life ${port} ${login} ${name}`,
    });
  const blotter = view((rows) =>
    table(
      [
        ["Order", (row) => life("ticket", me.member, row.client_id)],
        ...TERMS,
        ["Average", (row) => row.average_price, "number"],
        [
          "Status",
          (row) => [
            tag(TONES[row.status], row.status),
            row.status === "cancelled" && h("span.dim", ` ${row.detail}`),
          ],
        ],
        [
          "",
          (row) =>
            row.status === "open" &&
            button("Cancel", () => said.attempt(() => cancel(row)), {
              key: `cancel ${row.client_id}`,
              title: `Cancel ${row.client_id}`,
            }),
          "number",
        ],
      ],
      rows,
      "No orders from the ticket today.",
    ),
  );
  const others = view((rows) =>
    table(
      [
        ["Order", (row) => (row.client_id === null ? "" : life(row.port, row.login, row.client_id))],
        ["Login", (row) => `${row.login} on ${row.port}`],
        ...TERMS,
        ["Place", (row) => row.place],
      ],
      rows,
      "No open orders from other ports.",
    ),
  );
  const refresh = live(signal, async () => {
    const [own, open] = await Promise.all([get("/api/ticket/orders"), get("/api/orders")]);
    blotter.show(own);
    others.show(open.filter((row) => row.port !== "ticket"));
  });

  return [
    h(".column", panel("Order ticket", ticket), panel("Port kill", killForm)),
    h(
      ".column",
      panel("Depth", depth.ladder),
      panel(["Blotter", download("/api/ticket/orders?format=csv")], blotter, said),
      panel("Open orders from other ports", others),
    ),
  ];
}
