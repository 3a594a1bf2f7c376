// Plots of a history, as inline SVG. Only shapes are stretched to fit: the labels are ordinary text.

import { h } from "./dom.js";

const WIDTH = 600;
const HEIGHT = 120;
// Samples that are further apart than this had an idle stretch between them.
const GAP_S = 0.4;

export const short = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 }).format;

function svg(name, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...children);
  return element;
}

/** A round number that is no lower, and whose half is round too. */
function ceiling(highest) {
  const power = 10 ** Math.floor(Math.log10(highest || 1));
  return power * [1, 2, 4, 6, 8, 10].find((each) => each * power >= highest);
}

/** Each sample is level for as long as it lasted, and the line is at zero where there is none. */
function steps(samples, read, [from, to], top) {
  const x = (seconds) => ((Math.max(seconds - from, 0) / (to - from)) * WIDTH).toFixed(1);
  let end = from;
  let path = `M0,${HEIGHT}`;
  for (const sample of samples) {
    if (sample.start_s - end > GAP_S) path += `V${HEIGHT}H${x(sample.start_s)}`;
    end = sample.start_s + sample.seconds;
    path += `V${(HEIGHT * (1 - read(sample) / top)).toFixed(1)}H${x(end)}`;
  }
  return to - end > GAP_S ? `${path}V${HEIGHT}H${WIDTH}` : path;
}

const clock = (seconds) => new Date(seconds * 1000).toISOString().slice(11, 19);

/** `series` maps each name in the legend to what it reads from a sample. `span` is in seconds since 1970. */
export function plot({ title, unit, series, most }, samples, span) {
  const lines = Object.entries(series);
  const top = most ?? ceiling(Math.max(0, ...lines.flatMap(([, read]) => samples.map(read))));
  const drawing = svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, preserveAspectRatio: "none", role: "img", "aria-label": title },
    svg("path", { class: "grid", d: [0, HEIGHT / 2, HEIGHT].map((y) => `M0,${y}H${WIDTH}`).join("") }),
    // The first series is drawn last, over the others.
    ...lines.map(([, read], at) => svg("path", { class: `series-${at}`, d: steps(samples, read, span, top) })).reverse(),
  );
  const legend = lines.length > 1 && lines.map(([name], at) => h(`span.key.series-${at}`, name));
  return h(
    "figure.plot",
    h("figcaption", h("b", title), h("span.dim", unit), legend),
    h(".up", [top, top / 2, 0].map((value) => h("span", short(value)))),
    drawing,
    h(".across", h("span", clock(span[0])), h("span", `${clock(span[1])} UTC`)),
  );
}
