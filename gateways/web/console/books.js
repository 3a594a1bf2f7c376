import { h, panel } from "./dom.js";
import { depthViews, instrumentPicker } from "./instrument.js";

export function booksPage(me, signal) {
  const picker = instrumentPicker(me, () => depth.refresh());
  const depth = depthViews(picker, signal, 15);
  return [panel("Depth", h(".row", picker.fields), depth.ladder), panel("Trades", depth.trades)];
}
