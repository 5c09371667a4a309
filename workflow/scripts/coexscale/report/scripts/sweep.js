// The number of clusters, reproducibility or else stability, and variation against Markov time.
import { axis, INK, logAxis, plot } from "plot";

const ACCENT = "#0a62a9";
const DOMAINS = [
  [0.62, 1],
  [0.27, 0.57],
  [0, 0.21],
];

export function drawSweep({ summary, scales }, chosen, chooseScale) {
  const times = summary.markov_time;
  const panels = [
    ["n_clusters", logAxis("Clusters", summary.n_clusters)],
    summary.reproducibility.some((kappa) => kappa !== null)
      ? ["reproducibility", axis("Reproducibility", { range: [0, 1.05], nticks: 4 })]
      : ["stability", axis("Stability", { nticks: 4 })],
    ["mean_vi", axis("Variation", { rangemode: "tozero", nticks: 4 })],
  ];
  panels.forEach(([, yaxis], k) => (yaxis.domain = DOMAINS[k]));
  const traces = panels.flatMap(([column, { title }], panel) => {
    const shared = {
      yaxis: panel ? `y${panel + 1}` : "y",
      hovertemplate: `Markov time %{x:.3g}<br>${title.text} %{y:.3~g}<extra></extra>`,
    };
    const marker = {
      symbol: scales.map((scale) => (scale.recommended ? "star" : "circle")),
      size: scales.map((scale) => (scale.recommended ? 14 : 9)),
      color: scales.map((scale) => (scale.robust ? ACCENT : "white")),
      line: { color: ACCENT, width: 1.5 },
      opacity: 1,
    };
    const [x, y] = [times, summary[column]].map((all) => scales.map(({ row }) => all[row]));
    return [
      { ...shared, x: times, y: summary[column], mode: "lines", line: { color: INK, width: 1.5 } },
      { ...shared, x, y, mode: "markers", marker, cliponaxis: false },
    ];
  });
  const at = times[chosen.row];
  const line = { color: ACCENT, width: 1, dash: "dot" };
  const layout = {
    xaxis: logAxis("Markov time (fine to coarse)", times, { anchor: "y3" }),
    ...Object.fromEntries(panels.map(([, yaxis], k) => [k ? `yaxis${k + 1}` : "yaxis", yaxis])),
    shapes: [{ type: "line", x0: at, x1: at, yref: "paper", y0: 0, y1: 1, line }],
  };
  plot("sweep", traces, layout, ({ x }) => {
    const away = ({ row }) => Math.abs(Math.log(times[row] / x));
    chooseScale(scales.reduce((best, scale) => (away(scale) < away(best) ? scale : best)));
  });
}
