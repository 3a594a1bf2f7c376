// Cboe's lockouts, which a firm sets with a purge and lifts with a risk reset.

import { get, live } from "./api.js";
import { h, panel, table, tag, view } from "./dom.js";

function scope({ underlying, group }) {
  if (underlying) return `class ${underlying}`;
  return group ? `group ${group}` : "everything";
}

const REMEDY = "The firm's own risk reset lifts a lockout, and so does the next day.";
const COLUMNS = [
  ["Member", (row) => row.member],
  ["Identifier", (row) => row.identifier, "mono"],
  ["Venue", (row) => row.venue],
  ["Locked out of", (row) => tag("warn", scope(row))],
];

/** It shows only while there is one. */
export function lockoutsPanel(signal) {
  const lockouts = view((rows) => rows.length > 0 && [table(COLUMNS, rows), h("p.empty", REMEDY)]);
  const element = Object.assign(panel("Locked out", lockouts), { hidden: true });
  live(signal, async () => {
    const rows = await get("/api/lockouts");
    lockouts.show(rows);
    element.hidden = !rows.length;
  });
  return element;
}
