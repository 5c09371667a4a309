// What differs at one time: the genes up and down, and a volcano plot.
import { chunk, geneName, legend, study } from "data";
import { counted, menu, show, table } from "dom";
import { geneLink } from "lists";
import { axis, namedAxis, plain, plot } from "plot";
import { address, choose, oneOf } from "route";

const KINDS = [
  { name: "level", sign: 0, colour: "#b8bec9" },
  { name: "down", sign: -1, colour: legend.diverging[0] },
  { name: "up", sign: 1, colour: legend.diverging.at(-1) },
];
const MOST_LABELLED_BARS = 12;

const comparisonOf = ({ condition, against }) =>
  `${condition} against ${against === "baseline" ? "its baseline" : against}`;

function drawCounts(listed, shown, chosen) {
  const traces = KINDS.slice(1).map(({ name, sign, colour }) => ({
    type: "bar",
    name,
    x: shown.map((_, step) => step),
    y: shown.map((k) => sign * listed[k][name]),
    text: shown.map((k) => listed[k][name].toLocaleString("en")),
    textposition: shown.length > MOST_LABELLED_BARS ? "none" : "outside",
    cliponaxis: false,
    hovertemplate: `%{text} ${name}<extra></extra>`,
    marker: { color: colour, opacity: shown.map((k) => (k === chosen ? 1 : 0.45)) },
  }));
  const layout = {
    barmode: "relative",
    xaxis: axis("Time", namedAxis(shown.map((k) => listed[k].time))),
    yaxis: axis("Genes down (below 0) and up", { tickformat: ",d" }),
  };
  plot("contrast-counts", traces, layout, ({ x }) => choose({ contrast: shown[x] }));
}

const rowsOf = ({ direction }, sign) => [...direction.keys()].filter((k) => direction[k] === sign);

function drawVolcano(points) {
  const traces = KINDS.map(({ sign, colour }) => {
    const rows = rowsOf(points, sign);
    return {
      mode: "markers",
      x: rows.map((k) => points.change[k]),
      y: rows.map((k) => points.height[k]),
      customdata: rows.map((k) => points.genes[k]),
      text: rows.map((k) => plain(geneName(points.genes[k]))),
      hovertemplate: "%{text}<br>log2 fold change %{x}<extra></extra>",
      marker: { color: colour, size: 5, opacity: 0.7 },
    };
  });
  const layout = { xaxis: axis("log2 fold change"), yaxis: axis("−log10 p-value") };
  plot("volcano", traces, layout, ({ customdata }) => {
    location.hash = address({ view: "genes", query: study.genes[customdata] });
  });
}

export async function showContrasts(route) {
  const { listed, listedGenes } = await chunk("contrasts");
  const comparisons = [...new Set(listed.map(comparisonOf))];
  // The view opens on the differences from the control, if there is one.
  const usual = listed.find(({ against }) => study.control && against !== "baseline") ?? listed[0];
  const comparison = oneOf(comparisons, route.comparison, comparisonOf(usual));
  const shown = [...listed.keys()].filter((k) => comparisonOf(listed[k]) === comparison);
  const size = (k) => listed[k].up + listed[k].down;
  const largest = shown.reduce((best, k) => (size(k) > size(best) ? k : best));
  const chosen = oneOf(shown, route.contrast, largest);
  menu("contrast-comparison", comparisons, comparison, String, { contrast: undefined });
  menu("contrast-time", shown, chosen, (k) => listed[k].time);
  const [points, { time, tested }] = [await chunk("contrast", chosen), listed[chosen]];
  const passing = `${size(chosen).toLocaleString("en")} of ${counted(tested, "gene")}`;
  show("volcano-title", `${comparison} at ${time}: ${passing}`);
  drawCounts(listed, shown, chosen);
  drawVolcano(points);
  const columns = {
    Gene: (k) => geneLink(points.genes[k]),
    "log2 fold change": (k) => points.change[k],
    "q-value": (k) => +(10 ** points.log10q[k]).toPrecision(2),
  };
  for (const { name, sign } of KINDS.slice(1)) {
    const rows = rowsOf(points, sign).slice(0, listedGenes);
    show(`contrast-${name}`, table(rows, columns, `No gene is ${name} in this contrast.`));
  }
}
