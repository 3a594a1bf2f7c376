// One session's faults on cue. The exchange says which its protocol can have, and only those are offered.

import { call, get, live, query } from "./api.js";
import { button, field, fill, form, h, input, panel, select, tag, view } from "./dom.js";
import { sessionRoute } from "./messages.js";

const TITLES = {
  delay: "Delay what we send",
  drop: "Drop reports",
  duplicate: "Duplicate reports",
  gap: "Sequence gap",
  disconnect: "Cut the connection",
  silence: "Go silent",
  throttle: "Throttle requests",
  reject: "Reject orders",
  "fill-in-pieces": "Fill in pieces",
  "rate-limit": "Limit the rate",
  "fill-storm": "Fill storm",
  "cancel-storm": "Cancel storm",
  "market-data-burst": "Market data burst",
};
const ANSWERS = { reject: "Reject", pause: "Pause", disconnect: "Disconnect" };
const STORMS = ["fill-storm", "cancel-storm", "market-data-burst"];
const WAYS = { out: "In ours", in: "In the client's" };

const number = (label, name, value, more) =>
  field(label, input(name, { type: "number", min: 1, value, required: true, ...more }));
const CONTROLS = {
  ms: () => number("Milliseconds", "ms", 500),
  jitter_ms: () => number("Jitter, ms", "jitter_ms", 0, { min: 0 }),
  count: ({ fault }) => number("How many", "count", STORMS.includes(fault) ? 10000 : 1),
  after: () => number("After reports", "after", 0, { min: 0 }),
  seconds: () => number("Seconds", "seconds", 30, { min: 0, step: "any" }),
  per_s: ({ fault }) => number("Per second", "per_s", STORMS.includes(fault) ? 1000 : 10),
  quantity: () => number("Largest fill", "quantity", 1),
  answer: ({ answers }) => field("Beyond it", select("answer", answers.map((each) => [each, ANSWERS[each]]))),
  pieces: () => number("Pieces", "pieces", 3),
  as_new: () => h("label.check", h("input", { type: "checkbox", name: "as_new" }), "As PossResend"),
  direction: ({ directions }) => field("Messages", select("direction", directions.map((way) => [way, WAYS[way]]))),
  symbol: () => field("Symbol", input("symbol", { placeholder: "Any" })),
  text: () => field("Reason", input("text", { placeholder: "rejected on cue" })),
};

function valueOf(control) {
  if (control.type === "checkbox") return control.checked;
  return control.type === "number" ? Number(control.value) : control.value.trim() || null;
}

function inWords({ fault, ...settings }) {
  const given = Object.entries(settings).filter(([, value]) => value);
  return [fault, ...given.map(([key, value]) => `${key}=${value}`)].join(" ");
}

export function faultsPanel(session, signal, refreshLogins) {
  const route = sessionRoute(session) + "/faults";
  let offers;
  const kind = select("fault", []);
  const settings = h(".faults");
  function showSettings() {
    const offer = offers.find((each) => each.fault === kind.value);
    settings.replaceChildren(...offer.keys.map((key) => CONTROLS[key](offer)));
  }
  kind.addEventListener("change", showSettings);

  async function change(method, rest, body, said) {
    await call(method, route + rest, body);
    refresh();
    refreshLogins();
    return said;
  }
  function arm() {
    const given = [kind, ...settings.querySelectorAll("[name]")].map((each) => [each.name, valueOf(each)]);
    const fault = Object.fromEntries(given);
    const isAtOnce = fault.after === 0 || fault.direction === "out";
    return change("POST", "", fault, `${isAtOnce ? "Done" : "Armed"}: ${inWords(fault)}.`);
  }
  const controls = form(arm, field("Fault", kind), settings, h("button", "Arm"));
  controls.classList.add("inline");

  const lift = ({ fault }) =>
    button("Lift", () => controls.said.attempt(() => change("DELETE", query({ fault }), undefined, `Lifted: ${fault}.`)), {
      tone: "link",
      key: `lift ${fault}`,
      title: `Lift ${fault}`,
    });
  const armed = view((faults) =>
    faults.length
      ? faults.map((each) => h("span.armed", tag("warn", inWords(each)), lift(each)))
      : h("span.dim", "None armed"),
  );
  const refresh = live(signal, async () => {
    const now = await get(route);
    if (!offers) {
      offers = now.offered;
      fill(kind, offers.map(({ fault }) => [fault, TITLES[fault]]));
      showSettings();
    }
    armed.show(now.armed);
  });
  return panel([`Faults of ${session.login} on ${session.port}`, armed], controls);
}
