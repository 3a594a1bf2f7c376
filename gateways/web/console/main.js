// The frame: signing in, the pages that a role has, the clock, and whether the exchange answers.

import { call, get, live, watchers } from "./api.js";
import { button, field, form, h, inform, input } from "./dom.js";
import { auditPage } from "./audit.js";
import { booksPage } from "./books.js";
import { certificationPage } from "./certification.js";
import { connectionsPage } from "./connections.js";
import { killPage } from "./kill.js";
import { noticesPage } from "./notices.js";
import { operationsPage } from "./operations.js";
import { ticketPage } from "./ticket.js";
import { tradesPage } from "./trades.js";
import { trafficPage } from "./traffic.js";

const trades = (me) => me.identifiers.length > 0;
const PAGES = [
  ["operations", "Operations", operationsPage, (me) => me.staff],
  ["kill", "Kill switch", killPage, (me) => me.staff || trades(me)],
  ["ticket", "Ticket", ticketPage, trades],
  ["notices", "Notices", noticesPage, (me) => !me.staff],
  ["books", "Books", booksPage, () => true],
  ["connections", "Connections", connectionsPage, (me) => me.staff || trades(me)],
  ["audit", "Audit", auditPage, (me) => me.staff || trades(me)],
  ["trades", "Trades", tradesPage, (me) => me.staff || trades(me)],
  ["traffic", "Traffic", trafficPage, (me) => me.staff || trades(me)],
  ["certification", "Certification", certificationPage, (me) => me.certification],
];

const app = document.getElementById("app");
let screen = new AbortController();
let signedIn = false;

watchers.trouble = (cause) => {
  const banner = document.getElementById("lost");
  const text = cause ? `${cause} What you see is out of date. Trying again.` : "";
  // A screen reader reads an alert out each time that it is written.
  if (banner.textContent !== text) banner.textContent = text;
  banner.hidden = !cause;
  document.body.classList.toggle("stale", Boolean(cause));
};
watchers.signedOut = () => {
  if (signedIn) showSignIn("You were signed out. The exchange may have restarted.");
};

function replaceScreen(...parts) {
  screen.abort();
  screen = new AbortController();
  document.querySelectorAll("dialog").forEach((each) => each.close());
  app.replaceChildren(...parts);
  return screen.signal;
}

function showSignIn(why = "") {
  signedIn = false;
  const user = input("user", { autocomplete: "username", required: true });
  const signIn = form(
    async (values) => showConsole(await call("POST", "/api/sign-in", values)),
    field("User", user),
    field(
      "Password",
      input("password", { type: "password", autocomplete: "current-password", required: true }),
    ),
    h("button.primary", "Sign in"),
  );
  const signal = replaceScreen(h("main.sign-in", h("h1", "venuesim"), why && h("p.dim", why), signIn));
  live(signal, () => get("/api/health"));
  user.focus();
}

function showConsole(me) {
  signedIn = true;
  const pages = PAGES.filter(([, , , allowed]) => allowed(me));
  const links = pages.map(([name, title], at) =>
    h("a", { href: `#${name}` }, h("kbd", { "aria-hidden": "true" }, at + 1), title),
  );
  const clock = h("span.clock");
  const main = h("main");
  const leave = () => call("POST", "/api/sign-out").then(() => showSignIn());
  const failed = (error) => inform("Still signed in", h("p.outcome.bad", error.message));
  const signOut = button("Sign out", () => leave().catch(failed), { tone: "quiet" });
  const who = h("span.who", me.user, h("span.dim", me.staff ? " · exchange" : ` · ${me.member}`));
  const signal = replaceScreen(
    h("header.top", h("h1", "venuesim"), h("nav", links), clock, who, signOut),
    main,
  );

  let page;
  function showPage() {
    const named = pages.findIndex(([name]) => `#${name}` === location.hash);
    // Whoever signs in during a certification has come to watch it.
    const at = named >= 0 ? named : me.certification ? pages.length - 1 : 0;
    links.forEach((link, index) => link.setAttribute("aria-current", index === at ? "page" : "false"));
    page?.abort();
    page = new AbortController();
    main.className = pages[at][0];
    main.replaceChildren(...pages[at][2](me, page.signal));
    document.title = `${pages[at][1]} · venuesim`;
  }
  function onKey(event) {
    const isTyping = event.target.closest("input:not([type=checkbox], [type=radio]), select");
    const isModified = event.ctrlKey || event.metaKey || event.altKey;
    if (isTyping || isModified || document.querySelector("dialog")) return;
    const search = event.key === "/" && main.querySelector("input[name=search], input[name=symbol][type=search]");
    if (search) {
      event.preventDefault();
      search.focus();
    } else if (pages[event.key - 1]) {
      location.hash = pages[event.key - 1][0];
    }
  }
  signal.addEventListener("abort", () => page.abort());
  addEventListener("hashchange", showPage, { signal });
  addEventListener("keydown", onKey, { signal });
  showPage();
  live(signal, async () => {
    const [now, holder] = await Promise.all([get("/api/clock"), get("/api/me")]);
    // Tabs share the cookie, so after a sign-in in another this one acts as that user.
    const hasChanged = holder.user !== me.user || holder.certification !== me.certification;
    if (hasChanged && !signal.aborted) return showConsole(holder);
    clock.replaceChildren(h("span.dim", `Trade date ${now.trade_date} `), `${now.time.slice(11, 19)} ET`);
  });
}

get("/api/me").then(showConsole, () => showSignIn());
