// One look for every Plotly chart.
import { colour, legend } from "data";
import { byId, html } from "dom";

export const INK = "#1d2433";
export const MUTED = "#5b6475";

const MOST_TICKS = 36;
const SYMBOLS = ["circle", "diamond", "square", "triangle-up"];
const AXIS = {
  gridcolor: "#eceef2",
  linecolor: "#b8bec9",
  zerolinecolor: "#b8bec9",
  showline: true,
  automargin: true,
  title: { standoff: 6 },
};
const TEMPLATE = {
  layout: {
    font: { family: "system-ui, sans-serif", size: 12, color: INK },
    margin: { l: 56, r: 12, t: 12, b: 44 },
    hovermode: "closest",
    hoverlabel: { bgcolor: "white", font: { color: INK }, namelength: -1 },
    showlegend: false,
    xaxis: AXIS,
    yaxis: AXIS,
  },
};
// Naming the buttons leaves out any that would send the chart to a server.
const CONFIG = {
  displaylogo: false,
  modeBarButtons: [["toImage", "resetScale2d"]],
  toImageButtonOptions: { format: "svg" },
};

/** Plotly reads tags in labels, so users' names must pass through here. */
export const plain = (text) =>
  text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

export const shortened = (text, most = 22) =>
  text.length > most ? `${text.slice(0, most - 1)}…` : text;

export const axis = (text, more = {}) => ({ title: { text: plain(text) }, ...more });

export function logAxis(text, values, more = {}) {
  const dtick = Math.max(...values) > 100 * Math.min(...values) ? 1 : "D2";
  const ticks = { dtick, exponentformat: "none", minorloglabels: "complete" };
  return axis(text, { type: "log", zeroline: false, ...ticks, ...more });
}

/** An axis with a named tick at each of `places`, or at as many as can be read. */
export function namedAxis(names, places = names.map((_, k) => k), longest = undefined) {
  const isKept = (_, k) => k % Math.ceil(names.length / MOST_TICKS) === 0;
  const ticktext = names.filter(isKept).map((name) => plain(shortened(name, longest)));
  return { tickvals: places.filter(isKept), ticktext, showgrid: false, zeroline: false };
}

/** The part of a layout that writes each [x, name] above the chart. */
export function headings(heads, xref = "x") {
  const place = {
    xref,
    yref: "paper",
    y: 1,
    yanchor: "bottom",
    showarrow: false,
    font: { size: 11 },
  };
  const annotations = heads.map(([x, name]) => ({ ...place, x, text: plain(name) }));
  return { annotations, margin: { t: heads.length ? 22 : 12 } };
}

export const colourBar = (text) => ({
  title: { text, side: "right" },
  thickness: 10,
  len: 0.7,
  outlinewidth: 0,
});

/** The marker of the kth kind of point. Shapes tell kinds apart once the colours repeat. */
export const distinctMarker = (k) => ({
  color: colour(k),
  symbol: SYMBOLS[Math.floor(k / legend.palette.length) % SYMBOLS.length],
});

export const evenScale = (colours) => colours.map((hex, k) => [k / (colours.length - 1), hex]);

/** Starting Plotly takes longer than all else, so it waits until the page is up or needs it. */
export function startPlotly() {
  if (!window.Plotly) document.head.append(html("script", {}, byId("plotly").textContent));
}

export function plot(id, traces, layout, onClick) {
  startPlotly();
  const element = byId(id);
  const { clientWidth: width, clientHeight: height } = element;
  Plotly.react(element, traces, { template: TEMPLATE, width, height, ...layout }, CONFIG);
  element.removeAllListeners("plotly_click");
  if (onClick) element.on("plotly_click", ({ points }) => onClick(points[0]));
}

/** A square table of values between conditions, as colours. */
export function plotMatrix(id, names, value, title) {
  const trace = {
    type: "heatmap",
    z: names.map((row) => names.map((column) => value(row, column))),
    text: names.map((row) => names.map((column) => plain(`${row} and ${column}`))),
    hovertemplate: "%{text}: %{z}<extra></extra>",
    hoverongaps: false,
    colorscale: "Viridis",
    colorbar: colourBar(title),
    xgap: 1,
    ygap: 1,
  };
  plot(id, [trace], {
    xaxis: namedAxis(names),
    yaxis: { ...namedAxis(names), autorange: "reversed" },
  });
}
