// Building blocks. Text only ever enters the page as text nodes, so markup in it stays text.

export function h(name, ...parts) {
  const [tag, ...classes] = name.split(".");
  const element = document.createElement(tag || "div");
  element.classList.add(...classes.filter(Boolean));
  for (const part of parts.flat(Infinity)) {
    if (part === null || part === undefined || part === false) continue;
    if (part instanceof Node || typeof part !== "object") {
      element.append(part);
      continue;
    }
    for (const [key, value] of Object.entries(part)) {
      if (key.startsWith("on")) element.addEventListener(key.slice(2), value);
      else if (value !== false && value !== null && value !== undefined)
        element.setAttribute(key, value === true ? "" : value);
    }
  }
  return element;
}

export const count = (number) => number.toLocaleString("en-US");
export const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
export const listed = (names) => new Intl.ListFormat("en-GB").format(names);
export const named = (rows, key) => listed(new Set(rows.map((row) => row[key])));
export const total = (rows, key) => rows.reduce((sum, row) => sum + row[key], 0);
export const timeOfDay = (iso) => iso.slice(11, 23);
export const dayAndTime = (iso) => `${iso.slice(0, 10)} ${timeOfDay(iso)}`;
export const tag = (tone, text) => h(`span.tag.${tone}`, text);

export function panel(title, ...parts) {
  const [heading, ...tools] = [title].flat();
  return h(
    "section.panel",
    { "aria-label": heading },
    h("header", h("h2", heading), h(".tools", tools)),
    parts,
  );
}

/** `key` names the button, so that it keeps the focus when its table is drawn again. */
export function button(label, onclick, { tone = "", key, title } = {}) {
  return h(`button.${tone}`, { type: "button", onclick, "data-key": key, "aria-label": title }, label);
}

export const download = (route) => h("a.quiet", { href: route, download: true }, "Export CSV");

export function field(label, control) {
  return h("label.field", h("span", label), control);
}

export function input(name, attributes = {}) {
  return h("input", { name, autocomplete: "off", spellcheck: "false", autocapitalize: "off", ...attributes });
}

export function select(name, choices) {
  return fill(h("select", { name }), choices);
}

/** A choice is a value, or a value and its label. The chosen one stays chosen if it is still there. */
export function fill(element, choices) {
  const chosen = element.value;
  const pairs = choices.map((each) => (Array.isArray(each) ? each : [each, each]));
  element.replaceChildren(...pairs.map(([value, label]) => h("option", { value }, label)));
  if (pairs.some(([value]) => value === chosen)) element.value = chosen;
  return element;
}

/** Where the outcome of an action is said. It stays there, so it tells what happened, not how things are. */
export function outcome() {
  const element = h("p.outcome", { role: "status" });
  element.say = (text, tone = "good") => {
    element.className = `outcome ${tone}`;
    element.textContent = text;
  };
  element.attempt = async (action) => {
    element.say("");
    try {
      element.say((await action()) ?? "");
    } catch (error) {
      element.say(error.message, "bad");
    }
  };
  return element;
}

/** `submit` gets the values and the button used, and returns what to say. A second press waits for it. */
export function form(submit, ...parts) {
  const said = outcome();
  let busy = false;
  const element = Object.assign(h("form", parts, said), { said });
  element.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    await said.attempt(() => submit(Object.fromEntries(new FormData(element)), event.submitter?.value));
    busy = false;
  });
  return element;
}

function focusOn(key) {
  if (key) document.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
}

/** An element that is drawn again only when its data changes, and keeps the keyboard's place. */
export function view(draw) {
  const element = h("");
  let drawn;
  element.show = (...data) => {
    const text = JSON.stringify(data);
    // Replacing a button while it is pressed would lose the click. The next poll draws it.
    if (text === drawn || element.matches(":active")) return;
    drawn = text;
    const key = element.contains(document.activeElement) && document.activeElement.dataset.key;
    const { scrollTop, scrollLeft } = element.querySelector(".scroll") ?? {};
    element.replaceChildren(h("", draw(...data)));
    element.querySelector(".scroll")?.scrollTo(scrollLeft ?? 0, scrollTop ?? 0);
    focusOn(key);
  };
  return element;
}

/** A column is its heading, what a row shows in it, and optionally its classes. */
export function table(columns, rows, nothing, rowClass = () => "") {
  if (!rows.length) return h("p.empty", nothing);
  const head = columns.map(([name, , classes = ""]) => h(`th.${classes}`, { scope: "col" }, name));
  const cells = (row) =>
    columns.map(([name, show, classes = ""]) => h(`td.${classes}`, { "data-label": name }, show(row)));
  const body = rows.map((row) => h(`tr.${rowClass(row)}`, cells(row)));
  return h(".scroll", h("table", h("thead", h("tr", head)), h("tbody", body)));
}

/** Opens a modal dialog. It resolves, once closed, with the value of the button that closed it. */
export function dialog(title, parts, buttons, classes = "") {
  const element = h(`dialog.${classes}`, { "aria-label": title }, h("h2", title), parts);
  element.append(h("form.buttons", { method: "dialog" }, buttons));
  const opener = document.activeElement?.dataset.key;
  document.body.append(element);
  element.showModal();
  return new Promise((resolve) => {
    element.addEventListener("close", () => {
      element.remove();
      focusOn(opener);
      resolve(element.returnValue);
    });
  });
}

/** The focus starts on the safe answer. */
export async function confirm(title, parts, verb) {
  const buttons = [h("button", { autofocus: true }, "Go back"), h("button.danger", { value: "yes" }, verb)];
  return (await dialog(title, parts, buttons)) === "yes";
}

export function inform(title, parts, classes) {
  return dialog(title, parts, h("button", { autofocus: true }, "Close"), classes);
}
