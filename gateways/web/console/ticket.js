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
import { instructionControls } from "./instructions.js";
import { depthViews, instrumentPicker } from "./instrument.js";
import { killWithConfirmation } from "./kill.js";
import { INSTRUMENT, TERMS, fromAnyPort, life, standing } from "./orders.js";

const SIDES = [
  ["buy", "Buy"],
  ["sell", "Sell"],
  ["sell-short", "Sell short"],
  ["sell-short-exempt", "Short exempt"],
];
const TONES = { open: "info", filled: "good", cancelled: "plain", expired: "plain" };

export function ticketPage(me, signal) {
  const [identifier, side] = [select("identifier", me.identifiers), select("side", [])];
  const instructions = instructionControls();
  function fitVenue() {
    // A short sale stays a sale on a venue that has no such marking.
    if (picker.offer().options && side.value.startsWith("sell")) side.value = "sell";
    fill(side, picker.offer().options ? SIDES.slice(0, 2) : SIDES);
    instructions.fit(picker.offer());
  }
  const picker = instrumentPicker(me, () => (fitVenue(), depth.refresh()));
  const depth = depthViews(picker, signal, 6);
  fitVenue();

  async function enter(values) {
    const order = await call("POST", "/api/ticket/orders", {
      ...values,
      symbol: values.symbol.trim(),
      quantity: Number(values.quantity),
      price: values.price.trim() || null,
      ...instructions.values(),
    });
    refresh();
    depth.refresh();
    // So that a double click cannot send it twice.
    ticket.elements.quantity.value = "";
    const traded = order.filled ? `, and ${count(order.filled)} filled at ${order.average_price}` : "";
    return [
      `${order.client_id} was accepted${traded}.`,
      order.routed && `${count(order.routed)} went to the away market.`,
      order.place === "idle" && "It waits for a price to follow.",
      order.place === "book" && order.why && `It ranks at ${order.ranked_price}: ${order.why}.`,
      order.status === "cancelled" && `Then it was cancelled: ${order.detail}.`,
    ]
      .filter(Boolean)
      .join(" ");
  }
  const ticket = form(
    enter,
    picker.fields,
    h(".row", field("Identifier", identifier), field("Side", side)),
    h(
      ".row",
      field("Size", input("quantity", { type: "number", min: 1, required: true })),
      field("Price", input("price", { inputmode: "decimal", placeholder: "market" })),
    ),
    instructions.element,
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
  const blotter = view((rows) =>
    table(
      [
        ["Order", (row) => life("ticket", me.member, row.client_id)],
        ...INSTRUMENT,
        ...TERMS,
        ["Average", (row) => row.average_price, "number"],
        [
          "Status",
          (row) => [
            tag(TONES[row.status], row.status),
            " ",
            row.status === "cancelled" ? h("span.dim", row.detail) : standing(row),
          ],
          "words",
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
  const others = view((rows) => table(fromAnyPort(INSTRUMENT), rows, "No open orders from other ports."));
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
