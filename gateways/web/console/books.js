import { live } from "./api.js";
import { h, panel, table, view } from "./dom.js";
import { depthViews, instrumentPicker } from "./instrument.js";
import { fromAnyPort } from "./orders.js";

export function booksPage(me, signal) {
  const picker = instrumentPicker(me, () => (depth.refresh(), orders?.refresh()));
  const depth = depthViews(picker, signal, 15);
  const orders = me.staff || me.identifiers.length ? ordersPanel(me, picker, signal) : null;
  const depthPanel = panel("Depth", h(".row", picker.fields), depth.ladder);
  return [depthPanel, panel("Trades", depth.trades), orders?.element].filter(Boolean);
}

function ordersPanel(me, picker, signal) {
  const orders = view((rows) => table(fromAnyPort([]), rows, "No open orders or quotes."));
  const refresh = live(signal, async () => {
    const rows = await picker.read("/orders");
    if (rows) orders.show(rows.problem ? [] : rows);
  });
  return { element: panel(me.staff ? "Orders and quotes" : "Your orders and quotes", orders), refresh };
}
