// Decoded messages: a table of them, one in full, and all those on one order.

import { call, path, query } from "./api.js";
import { button, h, inform, table, timeOfDay } from "./dom.js";

// Every message of a session has these, so a one-line summary leaves them out.
const ROUTINE = new Set([
  "SenderCompID",
  "TargetCompID",
  "SenderSubID",
  "TargetSubID",
  "MsgSeqNum",
  "SendingTime",
  "TransactTime",
  "Timestamp",
  "Seconds",
  "Nanoseconds",
  "SentTimestamp",
]);
// What happened comes first, because the end of a summary may be cut off.
const LEADING = [
  "ExecType",
  "LastQty",
  "LastShares",
  "LastPx",
  "WorkingPrice",
  "Reason",
  "CancelReason",
  "RejectCode",
  "Side",
  "OrderQty",
  "Quantity",
  "Symbol",
  "InstrumentId",
  "Price",
  "LeavesQty",
];
const SUMMARY_FIELDS = 24;
const WAYS = { in: "→ in", out: "← out", note: "note" };

export const sessionRoute = ({ port, login }) => path`/api/sessions/${port}/${login}`;

/** Control characters are spelt out, so that a binary id or a stray delimiter can be seen. */
const legible = (text) =>
  text.replace(/[\x00-\x1f\x7f-\x9f]/g, (each) => `\\x${each.charCodeAt(0).toString(16).padStart(2, "0")}`);
const pair = ([name, value]) => [h("span.pair", h("span.dim", `${name} `), legible(value)), " "];

function telling(line) {
  const isIdle = ([name, value]) =>
    ROUTINE.has(name) || !value.trim() || (name.startsWith("Last") && value === "0");
  const fields = line.fields.filter((each) => !isIdle(each) && !(line.reason && each[0] === "Text"));
  // Sorting would pull a repeating group's entries apart.
  if (new Set(fields.map(([name]) => name)).size < fields.length) return fields;
  const rank = ([name]) => (LEADING.includes(name) ? LEADING.indexOf(name) : LEADING.length);
  return fields.toSorted((a, b) => rank(a) - rank(b));
}

const OF_AN_ENTRY = ["MDUpdateAction", "MDEntryType", "MDEntrySize", "MDEntryPx"];

/** A refresh's names would fill its line, so it reads as "AAPL New Bid 300 @ 10.00". */
function marketData(fields) {
  const entries = [];
  for (const [name, value] of fields.filter(([name]) => OF_AN_ENTRY.includes(name))) {
    if (!entries.length || name in entries.at(-1)) entries.push({});
    entries.at(-1)[name] = value.replace(/^\S+ \((.*)\)$/, "$1");
  }
  const words = (entry) =>
    OF_AN_ENTRY.filter((name) => name in entry).map((name) => (name === "MDEntryPx" ? "@ " : "") + entry[name]);
  const symbols = new Set(fields.filter(([name]) => name === "Symbol").map(([, value]) => legible(value)));
  const said = entries.slice(0, SUMMARY_FIELDS).map((entry) => words(entry).join(" "));
  return [h("span.dim", `${[...symbols].join(" ")} `), said.join(", ") || "no entries"];
}

/** Newest first, a note on a refusal stands just above it, and would say the same. */
function repeatsReason(line, at, lines) {
  const reason = lines[at + 1]?.reason;
  if (line.kind !== "note" || !reason) return false;
  // The note may begin by naming the request, and the reason with the venue's own words.
  const note = line.fields[0][1];
  return note.endsWith(reason) || reason.endsWith(note.replace(/^.*?: /, ""));
}

export function messageTable(session, lines, nothing, { whole = false } = {}) {
  function contents(line) {
    if (line.kind === "note") return h("span.dim", line.fields[0][1]);
    if (line.kind === "out" && line.name.endsWith("Refresh")) return h(".mono.clipped", marketData(line.fields));
    const fields = telling(line).slice(0, whole ? undefined : SUMMARY_FIELDS);
    return [line.reason && h(".reason", line.reason), h(whole ? ".mono" : ".mono.clipped", fields.map(pair))];
  }
  const columns = [
    ["Time (UTC)", (line) => timeOfDay(line.time), "mono.dim"],
    ["Way", (line) => WAYS[line.kind], "way"],
    ["No.", (line) => line.number ?? line.fields.find(([name]) => name === "MsgSeqNum")?.[1], "number.dim"],
    [
      "Message",
      (line) =>
        line.kind !== "note" &&
        button(line.name, () => showFields(line), { tone: "link", key: `fields ${line.id}` }),
    ],
    !whole && [
      "Order",
      (line) =>
        line.order &&
        button(legible(line.order), () => showLife(session, line.order), {
          tone: "link.mono",
          key: `life ${line.id}`,
        }),
      "name",
    ],
    ["Contents", contents, "contents"],
  ];
  const shown = lines.filter((...line) => !repeatsReason(...line));
  return h(
    ".messages",
    table(columns.filter(Boolean), shown, nothing, (line) =>
      line.reason ? `${line.kind}.refused` : line.kind,
    ),
  );
}

function showFields(line) {
  const columns = [
    ["Field", ([name]) => name, "dim"],
    ["Value", ([, value]) => legible(value), "mono.wrap"],
  ];
  inform(line.name, [
    line.reason && h("p.reason", line.reason),
    table(columns, line.fields, "It has no fields."),
  ]);
}

export async function showLife(session, name) {
  const title = `Order ${legible(name)} of ${session.login} on ${session.port}`;
  try {
    const lines = await call("GET", sessionRoute(session) + "/order" + query({ name }));
    inform(title, messageTable(session, lines, "It has no messages today.", { whole: true }), "wide");
  } catch (error) {
    inform(title, h("p.outcome.bad", error.message));
  }
}
