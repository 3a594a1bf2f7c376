import { call, get, live } from "./api.js";
import { button, count, download, h, inform, outcome, panel, plural, table, view } from "./dom.js";
import { NOTICE_COLUMNS, SHOWN } from "./notices.js";

const duration = (seconds) =>
  `${Math.floor(seconds / 3600)}:${new Date(seconds * 1000).toISOString().slice(14, 19)}`;

export function auditPage(me, signal) {
  const said = outcome();
  const open = (row) =>
    button("What went", () => said.attempt(() => showCancelled(row)), {
      tone: "link",
      key: `record ${row.number}`,
    });
  const trail = view((rows) =>
    table(
      [
        ["Sequence", (row) => count(row.sequence), "number"],
        ...NOTICE_COLUMNS,
        ["Port", (row) => row.port ?? "automatic"],
        ["", (row) => row.orders_cancelled + row.quotes_cancelled > 0 && open(row)],
      ],
      rows.toReversed(),
      "No kills or re-entries.",
    ),
  );
  const quoting = view((rows) =>
    table(
      [
        ["Trade date", (row) => row.trade_date, "mono"],
        ["Venue", (row) => row.venue],
        ["Badge", (row) => row.identifier, "mono"],
        ["Quoting any series", (row) => duration(row.quoting_s), "number"],
        ["Series time quoted", (row) => duration(row.series_quoted_s), "number"],
        ["Series time open", (row) => duration(row.series_open_s), "number"],
        ["Share", (row) => `${row.percent.toFixed(1)}%`, "number"],
      ],
      rows.toSorted((a, b) => b.trade_date.localeCompare(a.trade_date)),
      "No market makers.",
    ),
  );
  live(signal, async () => {
    const [records, times] = await Promise.all([
      get(`/api/audit?last=${SHOWN}`),
      get(`/api/quoting-time?last=${SHOWN}`),
    ]);
    trail.show(records);
    quoting.show(times);
  });
  return [
    panel(["Audit trail", download("/api/audit?format=csv")], trail, said),
    panel(["Two-sided quoting time", download("/api/quoting-time?format=csv")], quoting),
  ];
}

async function showCancelled(record) {
  const cancelled = (await call("GET", `/api/audit/${record.number}`)).cancelled ?? [];
  const columns = [
    ["Kind", (row) => (row.routed ? `${row.kind}, routed away` : row.kind)],
    ["Login", (row) => `${row.login} on ${row.port}`],
    ["Client's id", (row) => row.client_id, "mono.wrap"],
    ["Symbol", (row) => row.symbol, "mono"],
    ["Side", (row) => row.side],
    ["Size", (row) => count(row.quantity), "number"],
    ["Price", (row) => row.price ?? "market", "number"],
  ];
  const more =
    cancelled.length > SHOWN &&
    h(
      "p.dim",
      `The first ${SHOWN} of ${plural(cancelled.length, "row")}. /api/audit/${record.number} has them all.`,
    );
  inform(
    `Cancelled for ${record.identifier} on ${record.venue}`,
    [table(columns, cancelled.slice(0, SHOWN), "The list is no longer kept."), more],
    "wide",
  );
}
