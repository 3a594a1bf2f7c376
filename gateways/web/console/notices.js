import { call, get, live } from "./api.js";
import { count, dayAndTime, download, h, listed, outcome, panel, table, tag, view } from "./dom.js";
import { WHAT } from "./kill.js";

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
  ["Covers", (row) => WHAT[row.interest]],
  ["Orders", cancelled("orders_cancelled"), "number"],
  ["Quotes", cancelled("quotes_cancelled"), "number"],
  ["By", (row) => [row.by, row.caller && h("span.dim", ` for ${row.caller}`)], "wrap"],
];

export function noticesPage(me, signal) {
  const notices = view((rows) => table(NOTICE_COLUMNS, rows.toReversed(), "No notices."));
  const wanted = h("input", { type: "checkbox", role: "switch", disabled: true });
  const said = outcome();
  let [begun, ended] = [0, 0];
  async function change() {
    const enabled = wanted.checked;
    begun += 1;
    await call("PUT", "/api/notices/subscription", { enabled }).finally(() => (ended += 1));
    return `Turned notices ${enabled ? "on" : "off"}.`;
  }
  wanted.addEventListener("change", () => said.attempt(change));
  live(signal, async () => {
    const endedBefore = ended;
    const [rows, profile] = await Promise.all([get(`/api/notices?last=${SHOWN}`), get("/api/me")]);
    notices.show(rows);
    // An answer that was on its way during a change may be from before it.
    if (begun === endedBefore) Object.assign(wanted, { checked: profile.kill_notices, disabled: false });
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
