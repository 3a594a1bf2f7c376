// Each login's state and messages: where a developer sees why something was refused.

import { call, get, live, query } from "./api.js";
import { button, count, dayAndTime, field, form, h, input, panel, table, tag, view } from "./dom.js";
import { faultsPanel } from "./faults.js";
import { messageTable, sessionRoute } from "./messages.js";

const PAGE = 100;
const KEPT = 1000;

const ON_ITCH = "All logins read one feed, which is not listed here. The command venuesim itch writes it to a file.";

const nameOf = (session) => `${session.login} on ${session.port}`;

const state = (row) => [
  row.connected ? tag("good", "connected") : h("span.dim", "offline"),
  row.hasFaults && [" ", tag("warn", "fault")],
];

/** Every word must be somewhere in the row, so that "abcd edgx" narrows it by both. */
function matches(row, text) {
  const said = [row.login, row.port, row.member, row.connected ? "connected" : "offline", row.hasFaults ? "fault" : ""];
  const all = said.join(" ").toLowerCase();
  return text.toLowerCase().split(/\s+/).every((word) => all.includes(word));
}

export function connectionsPage(me, signal) {
  let chosen, day;
  const detail = h(".column", h("section.panel", h("p.empty", "Choose a login to see its messages.")));
  let watching = new AbortController();
  signal.addEventListener("abort", () => watching.abort());

  function choose(session) {
    chosen = session;
    watching.abort();
    watching = new AbortController();
    const faults = me.staff ? [faultsPanel(session, watching.signal, refresh)] : [];
    detail.replaceChildren(...faults, messagesPanel(me, session, watching.signal, refresh));
    refresh();
  }

  const filter = input("filter", { placeholder: "Login, port or member", "aria-label": "Filter logins" });
  filter.addEventListener("input", () => refresh());
  const tally = h("span.dim");
  const logins = view((rows, selected) =>
    table(
      [
        [
          "Login",
          (row) =>
            button(row.login, () => choose(row), { tone: "link.mono", key: nameOf(row), title: nameOf(row) }),
        ],
        ["Port", (row) => row.port],
        ["State", state],
        ["Next in", (row) => (row.next_inbound ? count(row.next_inbound) : ""), "number"],
        ["Next out", (row) => count(row.next_outbound), "number"],
      ],
      rows,
      filter.value ? "No login matches." : "No logins.",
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
    const [sessions, failed, clock, faults] = await Promise.all([
      ...["/api/sessions", "/api/failed-logons", "/api/clock"].map(get),
      me.staff ? get("/api/faults") : [],
    ]);
    const faulty = new Set(faults.map(nameOf));
    const rows = sessions.map((row) => ({ ...row, hasFaults: faulty.has(nameOf(row)) }));
    // A client that has just dropped is as much of interest as one that is there.
    const rank = (row) => (row.connected ? 0 : row.hasFaults || row.next_inbound > 1 ? 1 : 2);
    const connectedFirst = rows.toSorted((a, b) => rank(a) - rank(b));
    tally.textContent = `${count(rows.filter((row) => row.connected).length)} of ${count(rows.length)} connected`;
    // A new day has a new journal, in which the old messages' ids mean nothing.
    const newDay = day !== undefined && day !== clock.opened;
    day = clock.opened;
    if (chosen ? newDay : connectedFirst[0]?.connected) choose(chosen ?? connectedFirst[0]);
    logins.show(connectedFirst.filter((row) => matches(row, filter.value)), chosen && nameOf(chosen));
    failures.show(failed);
  });
  return [panel(["Logins", tally, filter], logins), h(".column", detail, h(".short", panel("Failed logons", failures)))];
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

  // An unbroken run of the lines that match. A new one replaces it whenever the filters change, so that a
  // late answer to the old ones is dropped.
  let run;
  function start() {
    run = { filters: filters(), lines: [], newest: null, before: null, isLoaded: false, wantsOlder: false };
    exported.href = route + query({ ...run.filters, limit: KEPT, format: "csv" });
  }
  // A search of a long day can take longer than a poll may.
  const read = (mine, range) => call("GET", route + query({ ...mine.filters, limit: PAGE, ...range }));
  async function addNewer(mine) {
    const page = await read(mine, { after: mine.newest });
    if (mine.isLoaded && paused.checked) return;
    // With more than a page of new messages, the old ones are no longer next to them.
    const lines = page.before ? page.messages : [...page.messages, ...mine.lines];
    mine.lines = lines.slice(0, KEPT);
    mine.before = lines.length > KEPT ? mine.lines.at(-1).id : (page.before ?? mine.before);
    Object.assign(mine, { newest: page.newest ?? mine.newest, isLoaded: true });
  }
  async function addOlder(mine) {
    const page = await read(mine, { before: mine.before });
    mine.lines = [...mine.lines, ...page.messages].slice(-KEPT);
    Object.assign(mine, { before: page.before, wantsOlder: false });
  }
  // It pauses, because new lines would push out the old ones that are being read.
  function lookBack() {
    paused.checked = run.wantsOlder = true;
    refresh();
  }
  const list = view((lines, before, nothing) => [
    messageTable(session, lines, nothing),
    before && h("p.more", button("Look further back", lookBack, { key: "older" })),
  ]);
  start();
  const refresh = live(signal, async () => {
    const mine = run;
    if (mine.wantsOlder && mine.before) await addOlder(mine);
    else if (!mine.isLoaded || !paused.checked) await addNewer(mine);
    if (mine === run) list.show(mine.lines, mine.before, whyEmpty(mine));
  });
  function startAgain() {
    start();
    refresh();
  }
  for (const control of [search, refusals, heartbeats]) control.addEventListener("input", startAgain);
  paused.addEventListener("input", () => paused.checked || startAgain());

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
    session.protocol === "itch50" && h("p.empty", ON_ITCH),
    list,
  );
}

function whyEmpty({ filters, before }) {
  if (before) return "Nothing matches in the messages searched so far.";
  return filters.search || filters.refusals ? "Nothing matches today." : "No messages today.";
}

function staffControls(session, refresh) {
  const route = sessionRoute(session);
  async function act(values, action) {
    if (action === "disconnect") {
      if (!(await call("GET", route)).connected) throw new Error("It was not connected.");
      await call("POST", route + "/disconnect");
      refresh();
      return "Told it to leave.";
    }
    const numbers = Object.fromEntries(
      Object.entries(values)
        .filter(([, value]) => value)
        .map(([key, value]) => [key, Number(value)]),
    );
    if (!Object.keys(numbers).length) throw new Error("Give either number, or both.");
    const now = await call("PUT", route, numbers);
    // A number that was left in the form would be set again with the next one.
    element.reset();
    refresh();
    return `Set: next in ${now.next_inbound}, next out ${now.next_outbound}.`;
  }
  const number = (label, name) => field(label, input(name, { type: "number", min: 1 }));
  const numbers = session.protocol.startsWith("fix") && [
    number("Next in", "next_inbound"),
    number("Next out", "next_outbound"),
    h("button", "Set numbers"),
  ];
  const element = form(
    act,
    numbers,
    h("button", { value: "disconnect", formnovalidate: true }, "Disconnect"),
  );
  element.classList.add("inline");
  return element;
}
