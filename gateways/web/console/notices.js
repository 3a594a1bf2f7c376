import { call, get, live } from "./api.js";
import { count, dayAndTime, download, h, listed, outcome, panel, table, tag, view } from "./dom.js";

export const SHOWN = 200;

const action = (row) =>
  row.kind === "kill" ? tag("bad", row.cancels ? "kill" : "block") : tag("good", "re-entry");
const cancelled = (key) => (row) => (row.kind === "kill" ? count(row[key]) : "");

export const NOTICE_COLUMNS = [
  ["Time (UTC)", (row) => dayAndTime(row.time), "mono.dim"],
  ["Action", action],
  ["Member", (row) => row.member],
  ["Identifier", (row) => [h("span.mono", row.identifier), row.group && h("span.dim", ` in ${row.group}`)]],
  ["Venue", (row) => row.venue],
  ["Covers", (row) => row.interest],
  ["Orders", cancelled("orders_cancelled"), "number"],
  ["Quotes", cancelled("quotes_cancelled"), "number"],
  ["By", (row) => [row.by, row.caller && h("span.dim", ` for ${row.caller}`)], "wrap"],
];

export function noticesPage(me, signal) {
  const notices = view((rows) => table(NOTICE_COLUMNS, rows.toReversed(), "No notices."));
  const wanted = h("input", { type: "checkbox", role: "switch" });
  const said = outcome();
  let changing = 0;
  wanted.addEventListener("change", () =>
    said.attempt(async () => {
      changing += 1;
      const { enabled } = await call("PUT", "/api/notices/subscription", { enabled: wanted.checked }).finally(
        () => (changing += 1),
      );
      return `Notices are ${enabled ? "on" : "off"}.`;
    }),
  );
  live(signal, async () => {
    // An answer that was on its way during a change may be from before it.
    const asked = changing;
    const [rows, profile] = await Promise.all([get(`/api/notices?last=${SHOWN}`), get("/api/me")]);
    notices.show(rows);
    if (asked === changing && changing % 2 === 0) wanted.checked = profile.kill_notices;
  });
  const setting = h(
    ".body",
    h("label.check", wanted, `Tell us of each kill and re-entry of ${listed(me.clears)}`),
    said,
  );
  return [
    me.clears.length ? panel("Clearing", setting) : "",
    panel(["Notices", download("/api/notices?format=csv")], notices),
  ];
}
