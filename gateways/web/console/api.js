// The control API, which is all that the console talks to.

const PATIENCE_MS = 4000;
const POLL_MS = 1000;

export class ApiError extends Error {
  constructor(status, cause) {
    super(cause);
    this.status = status;
  }
}

export const watchers = { reachable: () => {}, signedOut: () => {} };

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
    watchers.reachable(false);
    const doubt = method === "GET" ? "" : " It may or may not have acted: check before you try again.";
    throw new ApiError(0, "No answer from the exchange." + doubt);
  }
  watchers.reachable(true);
  if (response.status === 401 && route !== "/api/sign-in") watchers.signedOut();
  if (!response.ok) throw new ApiError(response.status, answer.error);
  return answer;
}

export const get = (route) => call("GET", route, undefined, PATIENCE_MS);

/**
 * Runs `step` now and about once a second until `signal` ends it, never two at once.
 * The returned function asks for a run at once.
 */
export function live(signal, step, onError = () => {}) {
  let timer,
    running = false,
    again = false;
  async function run() {
    clearTimeout(timer);
    if (signal.aborted) return;
    if (running) return void (again = true);
    running = true;
    try {
      if (!document.hidden) await step();
    } catch (error) {
      if (!(error instanceof ApiError)) console.error(error);
      else if (error.status) onError(error);
    }
    running = false;
    timer = setTimeout(run, again ? 0 : POLL_MS);
    again = false;
  }
  run();
  return run;
}
