// Choosing an instrument, and its depth ladder. The choice follows the user from page to page.

import { get, live, path, query } from "./api.js";
import { count, field, h, input, select, table, tag, timeOfDay, view } from "./dom.js";

const SUGGESTIONS = 50;
const chosen = { venue: null, symbols: {} };

export function instrumentPicker(me, onChange) {
  const venue = select(
    "venue",
    me.venues.map((each) => each.name),
  );
  // A browser would read a symbol of dots as a step up the route, to the whole venue.
  const symbol = input("symbol", { list: "symbols", required: true, pattern: ".*[^. ].*", class: "mono" });
  const symbols = h("datalist", { id: "symbols" });
  const route = (rest) => path`/api/venues/${venue.value}/instruments/${symbol.value.trim()}` + rest;
  const name = () => `${symbol.value.trim()} on ${venue.value}`;
  const offer = () => me.venues.find((each) => each.name === venue.value);

  async function suggest(search) {
    const asked = venue.value;
    const rows = await get(
      path`/api/venues/${asked}/instruments` + query({ search, limit: SUGGESTIONS }),
    ).catch(() => []);
    if (asked !== venue.value) return;
    symbols.replaceChildren(...rows.map((row) => h("option", { value: row.symbol })));
    if (search !== undefined || symbol.value || !rows.length) return;
    symbol.value = rows[0].symbol;
    changed();
  }
  function changed() {
    chosen.symbols[venue.value] = symbol.value;
    onChange();
  }
  function start() {
    chosen.venue = venue.value;
    symbol.value = chosen.symbols[venue.value] ?? "";
    suggest();
  }
  venue.addEventListener("change", () => (start(), onChange()));
  symbol.addEventListener("input", () => (suggest(symbol.value), changed()));
  if (me.venues.some((each) => each.name === chosen.venue)) venue.value = chosen.venue;
  start();

  /** The answer on the chosen instrument, or the cause of there being none. Null if the choice has moved on. */
  async function read(rest) {
    if (!symbol.validity.valid) return { problem: "Choose a symbol." };
    const asked = route(rest);
    const answer = await get(asked).catch((error) => {
      if (error.status !== 400 && error.status !== 404) throw error;
      return { problem: error.message };
    });
    return asked === route(rest) ? answer : null;
  }
  const fields = [field("Venue", venue), field("Symbol", symbol), symbols];
  return { venue, symbol, name, route, read, offer, fields };
}

/** The ladder and the trades of whatever the picker holds. */
export function depthViews(picker, signal, levels) {
  const ladder = view((depth) => (depth.problem ? h("p.empty", depth.problem) : drawLadder(depth)));
  const trades = view((rows) =>
    table(
      [
        ["Time (UTC)", (row) => timeOfDay(row.time), "mono.dim"],
        ["Price", (row) => row.price, "number"],
        ["Size", (row) => count(row.quantity), "number"],
      ],
      rows,
      "No trades today.",
    ),
  );
  const refresh = live(signal, async () => {
    const depth = await picker.read(`/depth?levels=${levels}`);
    if (!depth) return;
    ladder.show({ ...depth, trades: null });
    trades.show(depth.trades ?? []);
  });
  return { ladder, trades, refresh };
}

function drawLadder({ bids, asks, market }) {
  const all = [
    ...asks.toReversed().map((level) => ({ ...level, side: "ask" })),
    ...bids.map((level) => ({ ...level, side: "bid" })),
  ];
  const largest = Math.max(...all.map((level) => level.displayed), 1);
  function size(level) {
    const bar = h("span.bar", count(level.displayed));
    bar.style.setProperty("--share", `${(100 * level.displayed) / largest}%`);
    return bar;
  }
  const on = (side, show) => (level) => (level.side === side ? show(level) : "");
  const hidden = (side) =>
    all.some((level) => "hidden" in level)
      ? [["Hidden", on(side, (level) => (level.hidden ? count(level.hidden) : "")), "number.dim"]]
      : [];
  const columns = [
    ["Orders", on("bid", (level) => level.orders), "number.dim"],
    ...hidden("bid"),
    ["Bid", on("bid", size), "number.size"],
    ["Price", (level) => level.price, "price"],
    ["Ask", on("ask", size), "size"],
    ...hidden("ask"),
    ["Orders", on("ask", (level) => level.orders), "number.dim"],
  ];
  return [
    facts(market),
    h(
      ".ladder",
      table(columns, all, "The book is empty.", (level) => level.side),
    ),
  ];
}

function facts(market) {
  const quote = (side) => market[side] && `${market[side]} × ${count(market[`${side}_size`])}`;
  const nbbo = [market.protected_bid, market.protected_ask];
  const known = [
    ["NBBO", nbbo.some(Boolean) && nbbo.map((price) => price ?? "none").join(" / ")],
    ["Reference", market.reference_price && `${market.reference_price} (${market.reference_source})`],
    ["Away bid", quote("away_bid")],
    ["Away ask", quote("away_ask")],
    ["Last sale", market.last_sale],
    ["Prior close", market.prior_close],
    ["Lower band", market.luld_lower],
    ["Upper band", market.luld_upper],
  ].filter(([, value]) => value);
  const state = market.halted
    ? tag("bad", "halted")
    : tag(market.phase === "open" ? "good" : "warn", market.phase);
  return h(
    "p.facts",
    state,
    market.short_sale_test && tag("warn", "short sale test"),
    known.map(([name, value]) => h("span", h("span.dim", `${name} `), h("span.mono", value))),
  );
}
