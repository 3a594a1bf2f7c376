// A certification as it runs: what the client should do next, each case, and the steps of one.

import { get, live } from "./api.js";
import { button, count, h, panel, table, tag, view } from "./dom.js";

const TONES = { waiting: "plain", running: "info", passed: "good", failed: "bad", skipped: "warn" };

const verdict = (row) => tag(TONES[row.verdict], row.verdict);
const remark = (row, text) => text && h(row.verdict === "failed" ? "p.reason" : "p.dim", text);

function summary({ cases, ...run }) {
  const counted = ["passed", "failed", "skipped", "waiting"]
    .map((each) => [cases.filter((row) => row.verdict === each).length, each])
    .filter(([number]) => number)
    .map(([number, each]) => `${count(number)} ${each}`);
  return h(
    ".body",
    h(".standing", verdict(run), h("strong", run.title), `${run.login} on ${run.port}`, h("span.dim", counted.join(", "))),
    run.next && h("p.next", { role: "status" }, `Next: ${run.next}`),
    h(".dim", run.preamble.map((line) => h("p", line))),
  );
}

const STEP_COLUMNS = [
  ["State", verdict],
  ["Who", (row) => row.actor, "dim"],
  ["Step", (row) => [row.expected, remark(row, row.seen)], "wrap"],
];

export function certificationPage(me, signal) {
  // Until the user chooses one, the steps shown are those of the case in hand.
  let chosen = null;
  function choose(name) {
    chosen = name;
    refresh();
  }
  const name = (row) => button(row.name, () => choose(row.name), { tone: "link.mono", key: row.name });
  const columns = [
    ["State", verdict],
    ["Case", name],
    ["Checks", (row) => [row.title, remark(row, row.cause)], "wrap"],
  ];
  const standing = view(summary);
  const cases = view((rows, shown) => table(columns, rows, "No cases.", (row) => (row.name === shown ? "selected" : "")));
  const steps = view((row, isChosen) =>
    panel(
      [`Steps of ${row.name}`, isChosen && button("Follow the run", () => choose(null), { tone: "link" })],
      table(STEP_COLUMNS, row.steps, "No steps."),
    ),
  );
  const refresh = live(signal, async () => {
    const run = await get("/api/certification");
    if (!run) return;
    const first = (wanted) => run.cases.find((row) => row.verdict === wanted);
    const shown = run.cases.find((row) => row.name === chosen) ?? first("running") ?? first("failed") ?? run.cases[0];
    standing.show(run);
    cases.show(run.cases, shown?.name);
    if (shown) steps.show(shown, chosen !== null);
  });
  return [panel("Certification", standing), panel("Cases", cases), steps];
}
