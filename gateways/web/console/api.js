// The control API, which is all that the console talks to.

const PATIENCE_MS = 4000;
const POLL_MS = 1000;

class ApiError extends Error {
  constructor(status, cause) {
    super(cause);
    this.status = status;
  }
}

export const watchers = { trouble: () => {}, signedOut: () => {} };

// Why each poll that is failing fails. One that works does not vouch for the others.
const troubles = new Map();

/** A tagged template: the parts that are filled in cannot change the route. */
export function path(fixed, ...parts) {
  return String.raw(fixed, ...parts.map(encodeURIComponent));
}

export function query(values) {
  return "?" + new URLSearchParams(Object.entries(values).filter(([, value]) => value || value === 0));
}

export async function call(method, route, body, patienceMs = 60000) {
  let response, answer;
  try {
    response = await fetch(route, {
      method,
      body: body && JSON.stringify(body),
      headers: { "X-Requested-With": "venuesim", "Content-Type": "application/json" },
      signal: AbortSignal.timeout(patienceMs),
    });
    answer = await response.json();
  } catch {
    const doubt = method === "GET" ? "" : " It may or may not have acted: check before you try again.";
    throw new ApiError(0, "No answer from the exchange." + doubt);
  }
  if (response.status === 401 && route !== "/api/sign-in") watchers.signedOut();
  if (!response.ok) throw new ApiError(response.status, answer.error);
  return answer;
}

export const get = (route) => call("GET", route, undefined, PATIENCE_MS);

/**
 * Runs `step` now and about once a second until `signal` ends it, never two at once, and not in a hidden
 * tab. The returned function asks for a run at once.
 */
export function live(signal, step) {
  let timer;
  let running = false;
  let again = false;
  function report(cause) {
    if (cause && !signal.aborted) troubles.set(run, cause);
    else troubles.delete(run);
    watchers.trouble([...troubles.values()][0]);
  }
  async function run() {
    clearTimeout(timer);
    if (signal.aborted || document.hidden) return;
    again = running;
    if (running) return;
    running = true;
    try {
      await step();
      report(null);
    } catch (error) {
      if (!(error instanceof ApiError)) reportError(error);
      report(error.status === 0 ? error.message : `This page could not be updated: ${error.message}.`);
    }
    running = false;
    timer = setTimeout(run, again ? 0 : POLL_MS);
  }
  signal.addEventListener("abort", () => report(null));
  document.addEventListener("visibilitychange", run, { signal });
  run();
  return run;
}
