// What each login sends and reads, and whose limit it hits.

import { call, get, live, query } from "./api.js";
import { button, confirm, count, h, input, outcome, panel, select, table, tag, view } from "./dom.js";
import { sessionRoute } from "./messages.js";
import { plot, short } from "./plot.js";

const LISTED = 200;
const REPORTED = 20;
const SHORTEST_SPAN_S = 10;

const LIMITS = {
  exchange: ["bad", "exchange"],
  reading: ["warn", "its reading"],
  "rate-limit": ["warn", "rate limit"],
  none: ["plain", "none"],
};
const SPANS = [
  ["60", "Last minute"],
  ["300", "Last 5 minutes"],
  ["Infinity", "Everything"],
];

const rate = (key) => (sample) => sample[key] / sample.seconds;
const value = (key, scale = 1) => (sample) => sample[key] * scale;
const PLOTS = [
  {
    title: "Rate",
    unit: "messages a second",
    series: { in: rate("messages_in"), out: rate("messages_out"), rejects: rate("rejects") },
  },
  { title: "Bursts", unit: "most messages in 100 ms", series: { in: value("burst") } },
  { title: "In our queue", unit: "ms", series: { mean: value("mean_queue_ms"), longest: value("longest_queue_ms") } },
  { title: "Our loop", unit: "% busy, while it was active", series: { busy: value("busy", 100) }, most: 100 },
  { title: "Behind in reading", unit: "kB", series: { unread: value("behind_bytes", 1e-3) } },
  { title: "Bytes", unit: "a second", series: { in: rate("bytes_in"), out: rate("bytes_out") } },
];

const nameOf = (row) => `${row.login} on ${row.port}`;
const whole = (number) => count(Math.round(number));

export function trafficPage(me, signal) {
  let chosen;
  const search = input("search", { type: "search", placeholder: "Login, port or member  /", "aria-label": "Search logins" });
  const span = select("span", SPANS);
  span.setAttribute("aria-label", "Time shown");
  for (const control of [search, span]) control.addEventListener("input", () => refresh());

  function choose(row) {
    chosen = row;
    refresh();
  }
  const link = (row) => button(row.login, () => choose(row), { tone: "link.mono", key: nameOf(row), title: nameOf(row) });
  const logins = view((rows, total, selected) => [
    table(
      [
        ["Login", link],
        ["Port", (row) => row.port],
        ["In/s", (row) => whole(row.in_per_s), "number"],
        ["Out/s", (row) => whole(row.out_per_s), "number"],
        ["Rejects", (row) => count(row.rejects), "number"],
        ["Limit hit", (row) => tag(...LIMITS[row.limit])],
      ],
      rows,
      search.value ? "No login matches." : "No login has had any traffic.",
      (row) => (nameOf(row) === selected ? "selected" : ""),
    ),
    total > rows.length && h("p.empty", `The busiest ${count(rows.length)} of ${count(total)}. Search for the others.`),
  ]);
  const loop = view((exchange) =>
    figures({
      "Busy now": `${whole(100 * exchange.busy)}%`,
      "Full for": `${short(exchange.saturated_s)} s`,
      "Longest turn": `${short(exchange.longest_turn_ms)} ms`,
    }),
  );
  const detail = view(describe);

  const said = outcome();
  async function clear() {
    const whose = me.staff ? "Every login's" : "Your logins'";
    if (!(await confirm("Count from zero", h("p", `${whose} counts and plots will be lost.`), "Clear"))) return;
    await said.attempt(async () => void (await call("DELETE", "/api/traffic")));
    refresh();
  }
  const [page, data] = [h("a.quiet", { download: true }, "Report"), h("a.quiet", { download: "traffic.json" }, "JSON")];

  const refresh = live(signal, async () => {
    const filter = { search: search.value.trim() };
    page.href = "/api/traffic/report" + query(filter);
    data.href = "/api/traffic" + query({ ...filter, history: REPORTED });
    const traffic = await get("/api/traffic" + query({ ...filter, limit: LISTED }));
    chosen ??= traffic.logins.find((row) => row.messages_in);
    loop.show(traffic.exchange);
    logins.show(traffic.logins, traffic.login_count, chosen && nameOf(chosen));
    const login = chosen && (await get(sessionRoute(chosen) + "/traffic"));
    detail.show(login, login && Date.parse(traffic.sampled) / 1000, span.value);
  });
  return [
    h(
      ".column",
      panel(["The exchange's loop", page, data, button("Clear", clear, { tone: "quiet" })], loop, said),
      panel(["Logins", search], logins),
    ),
    panel(["Traffic", span], detail),
  ];
}

function figures(values) {
  return h("dl.figures", Object.entries(values).map(([name, shown]) => h("", h("dt", name), h("dd", shown))));
}

function describe(login, now, seconds) {
  if (!login) return h("p.empty", "Choose a login to see its plots.");
  const first = Math.min(login.history[0]?.start_s ?? now, now - SHORTEST_SPAN_S);
  const span = [Math.max(first, now - Number(seconds)), now];
  const samples = login.history.filter((each) => each.start_s + each.seconds > span[0] && each.start_s < now);
  return [
    h(".body", h("p.next", nameOf(login)), h("p", tag(...LIMITS[login.limit]), " ", login.verdict)),
    figures({
      "Messages in": count(login.messages_in),
      "Messages out": count(login.messages_out),
      "Peak in": `${whole(login.peak_in_per_s)}/s`,
      "Largest burst": count(login.burst),
      "Queue, p99": `≤ ${short(login.p99_queue_ms)} ms`,
      "Behind now": `${whole(login.behind_bytes / 1e3)} kB, ${short(login.behind_s)} s`,
      "Met a rate limit": count(login.throttled),
    }),
    h(".plots", PLOTS.map((each) => plot(each, samples, span))),
    table(
      [
        ["Rejected for", (row) => row.reason],
        ["Count", (row) => count(row.count), "number"],
        ["The last one", (row) => h("span.reason", row.last), "wrap"],
      ],
      login.rejects_by_reason,
      "No rejects.",
    ),
  ];
}
