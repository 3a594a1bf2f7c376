// The day's trades on a venue. Staff can bust or correct one.

import { call, get, live, path, query } from "./api.js";
import { button, confirm, count, dialog, field, form, h, input, outcome, panel, select } from "./dom.js";
import { table, tag, timeOfDay, view } from "./dom.js";

const SHOWN = 200;

const terms = (quantity, price) => `${count(quantity)} at ${price}`;
const inWords = (row) => `Trade ${row.trade_id}, ${terms(row.quantity, row.price)} of ${row.symbol}`;

function party(row, side) {
  if (row[side] === null) return h("span.dim", row.away ? "away market" : "–");
  return [h("span.mono", row[side]), h("span.dim", ` order ${row[`${side}_order_id`]}`)];
}

function status(row) {
  if (row.status === "traded") return "";
  const was = h("span.dim", ` was ${terms(row.original_quantity, row.original_price)}`);
  return [tag(row.status === "busted" ? "bad" : "warn", row.status), was];
}

const COLUMNS = [
  ["Trade", (row) => row.trade_id, "number"],
  ["Time (UTC)", (row) => timeOfDay(row.time), "mono"],
  ["Symbol", (row) => row.symbol, "mono"],
  ["Size", (row) => count(row.quantity), "number"],
  ["Price", (row) => row.price, "number"],
  ["Buyer", (row) => party(row, "buyer")],
  ["Seller", (row) => party(row, "seller")],
  ["Status", status],
];

export function tradesPage(me, signal) {
  const venue = select("venue", me.venues.map((each) => each.name));
  const symbol = input("symbol", { type: "search", placeholder: "Any" });
  const said = outcome();
  const route = () => path`/api/venues/${venue.value}/trades`;
  const action = (label, act, row) =>
    button(label, () => said.attempt(() => act(`${route()}/${row.trade_id}`, row).finally(refresh)), {
      key: `${label} ${row.trade_id}`,
      title: `${label} trade ${row.trade_id}`,
    });
  const actions = (row) => row.quantity > 0 && [action("Correct", correct, row), " ", action("Bust", bust, row)];
  const columns = me.staff ? [...COLUMNS, ["", actions]] : COLUMNS;
  const trades = view((rows) => table(columns, rows.toReversed(), "No trades today."));
  const refresh = live(signal, async () => {
    const asked = () => route() + query({ last: SHOWN, symbol: symbol.value.trim() });
    const before = asked();
    const rows = await get(before);
    if (before === asked()) trades.show(rows);
  });
  const filters = h(".row", { oninput: refresh }, field("Venue", venue), field("Symbol", symbol));
  return [panel(me.staff ? "Trades" : "Your trades", filters, said, trades)];
}

async function bust(route, row) {
  const effect = h("p.dim", "Both sides are told. Neither order is reinstated, and a bust cannot be undone.");
  if (!(await confirm("Bust this trade?", [h("p", `${inWords(row)}.`), effect], "Bust"))) return "";
  await call("POST", `${route}/bust`);
  return `${inWords(row)}, is busted.`;
}

async function correct(route, row) {
  let corrected;
  const size = input("quantity", { type: "number", min: 1, max: row.quantity, value: row.quantity, required: true });
  const changes = form(
    async ({ price, quantity }) => {
      corrected = await call("POST", `${route}/correct`, { price: price.trim(), quantity: Number(quantity) });
      changes.closest("dialog").close();
    },
    field("Price", input("price", { value: row.price, inputmode: "decimal", required: true })),
    field("Size", size),
    h("button.primary", "Correct"),
  );
  await dialog("Correct this trade", [h("p", `${inWords(row)}.`), changes], h("button", "Go back"));
  return corrected ? `${inWords(row)}, is now ${terms(corrected.quantity, corrected.price)}.` : "";
}
