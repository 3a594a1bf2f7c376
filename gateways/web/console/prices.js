// The market around an instrument, as staff set it.

import { call, live } from "./api.js";
import { field, form, h, input, select } from "./dom.js";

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

/** Only what staff have edited is sent, so that a quote which routing has used up is not put back. */
export function priceForm(picker, signal, onSaved) {
  const controls = Object.fromEntries(
    PRICES.flat().map(([name]) => [name, input(name, { inputmode: "decimal" })]),
  );
  controls.away_behaviour = select("away_behaviour", [
    ["fill", "Fills"],
    ["fade", "Fades"],
    ["hold", "Holds"],
  ]);
  controls.short_sale_test = select("short_sale_test", [
    ["false", "Off"],
    ["true", "On"],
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
    function typed(name) {
      if (name === "short_sale_test") return text(name) === "true";
      return name.endsWith("_size") && /^\d+$/.test(text(name)) ? Number(text(name)) : text(name) || null;
    }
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
    behaviour.hidden = !picker.offer().routes;
    shortSales.hidden = picker.offer().options;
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
  const shortSales = field("Short sale test", controls.short_sale_test);
  const element = form(save, rows, h(".row", behaviour, shortSales, h("button.primary", "Save prices")));
  element.addEventListener("input", (event) => event.target.classList.add("edited"));
  return Object.assign(element, { startAgain });
}
