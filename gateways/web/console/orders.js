// Open orders in a table: where each ranks and shows, and what keeps it from its limit.

import { button, count, h, tag } from "./dom.js";
import { showLife } from "./messages.js";

const PLACES = { stop: "stop", waiting: "waiting", auction: "in auction", routed: "routed", idle: "idle peg" };

const isHouse = (row) => row.login === "(house)";

export const INSTRUMENT = [
  ["Venue", (row) => row.venue],
  ["Symbol", (row) => row.symbol, "mono"],
];

export const TERMS = [
  ["Identifier", (row) => row.identifier, "mono"],
  ["Side", (row) => h(row.side === "buy" ? "span.buy" : "span.sell", row.side)],
  ["Size", (row) => count(row.quantity), "number"],
  ["Limit", (row) => row.price ?? "market", "number"],
  ["Ranked", (row) => h(row.ranked_price === row.price ? "span.dim" : "strong", row.ranked_price), "number"],
  ["Filled", (row) => count(row.filled), "number"],
];

/** The columns of an order that may have come from any port. */
export const fromAnyPort = (instrument) => [
  ["Order", (row) => (row.client_id === null ? row.kind : life(row.port, row.login, row.client_id))],
  ["Login", (row) => (isHouse(row) ? h("span.dim", "the house") : [row.login, h("span.dim", ` on ${row.port}`)])],
  ...instrument,
  ...TERMS,
  ["Standing", standing, "words"],
];

export function life(port, login, name) {
  return button(name, () => showLife({ port, login }, name), {
    tone: "link.mono",
    key: `life ${port} ${login} ${name}`,
  });
}

/** Only what sets it apart from an order that is shown whole at its limit. */
export function standing(row) {
  const apart = (price) => (price && price !== row.ranked_price ? ` at ${price}` : "");
  const shown = row.hidden || row.routed || apart(row.shown_price);
  const facts = [
    row.displayed && shown && `shows ${count(row.displayed)}${apart(row.shown_price)}`,
    row.hidden && `${row.reserve_price ? "reserve" : "hidden"} ${count(row.hidden)}${apart(row.reserve_price)}`,
    row.routed && `${count(row.routed)} away`,
    row.collar && `collar ${row.collar}`,
  ].filter(Boolean);
  return [
    row.place in PLACES && [tag("warn", PLACES[row.place]), " "],
    facts.join(", "),
    row.why && h("p.why", row.why),
  ];
}
