// Building the page. Strings only ever become text nodes, never markup.
import { choose } from "route";

export const byId = (id) => document.getElementById(id);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element[name] = value;
    else if (value !== undefined) element.setAttribute(name, value);
  }
  for (const child of children.flat()) if (child || child === 0) element.append(child);
  return element;
}

export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const show = (id, ...children) =>
  byId(id).replaceChildren(...children.flat().filter(Boolean));

export const swatch = (colour) => html("i", { class: "swatch", style: `background:${colour}` });

export const nothing = (text) => html("p", { class: "nothing" }, text);

export const percent = (share) => `${Math.round(100 * share)}%`;

export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export const capitalised = (word) => word[0].toUpperCase() + word.slice(1);

export function number(value) {
  if (value === null) return "–";
  if (Number.isInteger(value)) return value.toLocaleString("en");
  return Math.abs(value) < 1e-3 ? value.toExponential(1) : String(+value.toPrecision(3));
}

/** `columns` maps or pairs headings with functions of the row. Numbers are rounded and set right. */
export function table(rows, columns, ifEmpty) {
  if (!rows.length) return nothing(ifEmpty);
  const pairs = Array.isArray(columns) ? columns : Object.entries(columns);
  const cells = rows.map((row) => pairs.map(([, cell]) => cell(row)));
  const isNumber = (value) => value === null || typeof value === "number";
  const aligned = (value) => ({ class: isNumber(value) ? "number" : undefined });
  const heading = ([name], k) => html("th", { scope: "col", ...aligned(cells[0][k]) }, name);
  const cell = (value) => html("td", aligned(value), isNumber(value) ? number(value) : value);
  return html(
    "table",
    {},
    html("thead", {}, html("tr", {}, pairs.map(heading))),
    html(
      "tbody",
      {},
      cells.map((row) => html("tr", {}, row.map(cell))),
    ),
  );
}

/** Fill a menu whose choice is kept in the address under its name. */
export function menu(id, options, chosen, label = String, alsoChanges = {}) {
  const select = byId(id);
  ifChanged(id, options.join(), () =>
    show(
      id,
      options.map((o) => new Option(label(o), o)),
    ),
  );
  select.value = chosen;
  select.disabled = options.length < 2;
  select.onchange = () => choose({ [select.name]: select.value, ...alsoChanges });
}

export const painted = () =>
  new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

const drawn = new Map();

/** Draw a part again only if what it shows, or the room for it, has changed. */
export function ifChanged(id, key, draw) {
  const state = `${key} ${innerWidth}`;
  if (drawn.get(id) === state) return;
  drawn.set(id, state);
  draw();
}
