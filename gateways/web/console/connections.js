// Each login's state and messages: where a developer sees why something was refused.

import { call, get, live, query } from "./api.js";
import { button, count, dayAndTime, field, form, h, input, outcome, panel, table, tag, view } from "./dom.js";
import { messageTable, sessionRoute } from "./messages.js";

const PAGE = 100;
const KEPT = 1000;

const nameOf = (session) => `${session.login} on ${session.port}`;

export function connectionsPage(me, signal) {
  let chosen, day;
  const detail = h("", h("section.panel", h("p.empty", "Choose a login to see its messages.")));
  let watching = new AbortController();
  signal.addEventListener("abort", () => watching.abort());

  function choose(session) {
    chosen = session;
    watching.abort();
    watching = new AbortController();
    detail.replaceChildren(messagesPanel(me, session, watching.signal, refresh));
    refresh();
  }

  const logins = view((rows, selected) =>
    table(
      [
        [
          "Login",
          (row) =>
            button(row.login, () => choose(row), { tone: "link.mono", key: nameOf(row), title: nameOf(row) }),
        ],
        ["Port", (row) => row.port],
        ["State", (row) => (row.connected ? tag("good", "connected") : h("span.dim", "away"))],
        ["Next in", (row) => (row.next_inbound ? count(row.next_inbound) : ""), "number"],
        ["Next out", (row) => count(row.next_outbound), "number"],
      ],
      rows,
      "No logins.",
      (row) => (nameOf(row) === selected ? "selected" : ""),
    ),
  );
  const failures = view((rows) =>
    table(
      [
        ["Time (UTC)", (row) => dayAndTime(row.time), "mono.dim"],
        ["Port", (row) => row.port],
        ["Login", (row) => row.login ?? h("span.dim", "unknown"), "mono"],
        ["From", (row) => row.peer, "mono.dim"],
        ["Cause", (row) => h("span.reason", row.cause), "wrap"],
      ],
      rows,
      me.staff
        ? "None."
        : "None under your logins. One with an unknown name shows to staff, and in the server's log.",
    ),
  );
  const refresh = live(signal, async () => {
    const [rows, failed, clock] = await Promise.all(
      ["/api/sessions", "/api/failed-logons", "/api/clock"].map(get),
    );
    const connectedFirst = rows.toSorted((a, b) => b.connected - a.connected);
    // A new day has a new journal, in which the old messages' ids mean nothing.
    const newDay = day !== undefined && day !== clock.opened;
    day = clock.opened;
    if (chosen ? newDay : connectedFirst[0]?.connected) choose(chosen ?? connectedFirst[0]);
    logins.show(connectedFirst, chosen && nameOf(chosen));
    failures.show(failed);
  });
  return [panel("Logins", logins), h(".column", detail, h(".short", panel("Failed logons", failures)))];
}

function messagesPanel(me, session, signal, refreshLogins) {
  const route = sessionRoute(session) + "/messages";
  const search = input("search", {
    type: "search",
    placeholder: "Search  /",
    "aria-label": "Search messages",
  });
  const [refusals, heartbeats, paused] = [0, 1, 2].map(() => h("input", { type: "checkbox" }));
  const filters = () => ({
    search: search.value.trim(),
    refusals: refusals.checked,
    heartbeats: heartbeats.checked,
  });
  const exported = h("a.quiet", { download: true }, "Export CSV");
  const said = outcome();

  // `state` is replaced whenever the filters change, so that a late answer to the old ones is dropped.
  let state;
  const list = view((lines, before) => [
    messageTable(session, lines, before ? "Nothing matches in the latest messages." : "No messages."),
    before &&
      h(
        "p.more",
        button("Look further back", () => said.attempt(older), { key: "older" }),
      ),
  ]);
  function start() {
    state = { lines: [], newest: undefined, before: null };
    exported.href = route + query({ ...filters(), limit: KEPT, format: "csv" });
  }
  async function older() {
    const mine = state;
    const page = await call("GET", route + query({ ...filters(), limit: PAGE, before: mine.before }));
    Object.assign(mine, { lines: [...mine.lines, ...page.messages].slice(-KEPT), before: page.before });
    if (mine === state) list.show(mine.lines, mine.before);
  }
  start();
  const refresh = live(signal, async () => {
    const mine = state;
    if (paused.checked && mine.newest !== undefined) return;
    const page = await call("GET", route + query({ ...filters(), limit: PAGE, after: mine.newest }));
    // With more than a page of new messages, the old ones are no longer next to them.
    const kept = page.before || mine.newest === undefined ? [] : mine.lines;
    mine.lines = [...page.messages, ...kept];
    mine.before = page.before ?? mine.before;
    if (mine.lines.length > KEPT) mine.before = (mine.lines = mine.lines.slice(0, KEPT)).at(-1).id;
    mine.newest = page.newest ?? mine.newest;
    if (mine === state) list.show(mine.lines, mine.before);
  });
  for (const control of [search, refusals, heartbeats])
    control.addEventListener("input", () => (start(), refresh()));

  const box = (control, label) => h("label.check", control, label);
  const tools = [
    search,
    box(refusals, "Refusals only"),
    box(heartbeats, "Heartbeats"),
    box(paused, "Pause"),
    exported,
  ];
  return panel(
    [`Messages of ${nameOf(session)}`, tools],
    me.staff && staffControls(session, refreshLogins),
    list,
    said,
  );
}

function staffControls(session, refresh) {
  const route = sessionRoute(session);
  async function act(values, action) {
    if (action === "disconnect") {
      await call("POST", route + "/disconnect");
      refresh();
      return "Told it to leave.";
    }
    const numbers = Object.fromEntries(
      Object.entries(values)
        .filter(([, value]) => value)
        .map(([key, value]) => [key, Number(value)]),
    );
    const now = await call("PUT", route, numbers);
    refresh();
    return `Next in is ${now.next_inbound}, and next out is ${now.next_outbound}.`;
  }
  const number = (label, name) => field(label, input(name, { type: "number", min: 1 }));
  const numbers = session.next_inbound && [
    number("Next in", "next_inbound"),
    number("Next out", "next_outbound"),
    h("button", "Set numbers"),
  ];
  const element = form(act, numbers, h("button", { value: "disconnect" }, "Disconnect"));
  element.classList.add("inline");
  return element;
}
