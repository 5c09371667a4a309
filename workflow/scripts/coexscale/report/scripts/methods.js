// The distances and variants against each other, and against BHC, k-means and Ward.
import { chunk, clustered, legend, methodLabel, study } from "data";
import { byId, html, menu, percent, show, swatch, table } from "dom";
import { axis, logAxis, plot } from "plot";
import { oneOf } from "route";

export async function showMethods(route) {
  const [index, variant] = [
    oneOf(clustered, route.condition),
    oneOf(study.variants, route.variant),
  ];
  menu("methods-condition", clustered, index, (k) => study.conditions[k].name);
  menu("methods-variant", study.variants, variant, (name) => legend.variants[name]);
  const [curves, shares, nearest] = await Promise.all([
    chunk("scores", index),
    chunk("comparisons/win_shares"),
    chunk("comparisons/bhc_nearest"),
  ]);
  const methods = Object.entries(legend.methods)
    .map(([family, [, color]]) => {
      const isDistance = study.distances.includes(family);
      const name = isDistance && variant !== "undirected" ? `${family}_${variant}` : family;
      const stroke = isDistance ? { width: 2.2, dash: "solid" } : { width: 1.5, dash: "dot" };
      return { name, line: { color, ...stroke } };
    })
    .filter(({ name }) => name in curves);
  show(
    "methods-key",
    methods.map(({ name, line }) => html("li", {}, swatch(line.color), methodLabel(name))),
  );
  const isScored = (score) =>
    methods.some(({ name }) => curves[name][score].some((value) => value !== null));
  const scores = Object.keys(legend.scores).filter(isScored);
  for (const score in legend.scores) byId(`score-${score}`).hidden = !scores.includes(score);
  for (const score of scores) {
    const traces = methods.map(({ name, line }) => ({
      ...{ name: methodLabel(name), line, mode: "lines" },
      ...{ x: curves[name].n_clusters, y: curves[name][score] },
    }));
    const xaxis = logAxis(
      "Clusters",
      traces.flatMap(({ x }) => x),
    );
    plot(`score-${score}`, traces, { xaxis, yaxis: axis(legend.scores[score]) });
  }
  show("win-shares", winTable(shares, scores));
  const columns = {
    Condition: (row) => row.condition,
    Distance: (row) => methodLabel(row.distance),
    "BHC's clusters": (row) => row.bhc_clusters,
    "Clusters in the nearest clustering": (row) => row.n_clusters,
    "Markov time": (row) => row.markov_time,
    AMI: (row) => row.value,
  };
  show(
    "bhc-nearest",
    table(
      nearest.filter((row) => row.measure === "ami"),
      columns,
      "Too few genes were clustered for BHC.",
    ),
  );
}

function winTable(shares, scores) {
  const contests = new Map();
  for (const row of shares) {
    const name = `${methodLabel(row.first)} : ${methodLabel(row.second)}`;
    contests.set(name, { ...contests.get(name), name, [row.score]: row });
  }
  const result = (row) => {
    if (!row) return "–";
    const [first, second] = [row.first_share, row.second_share].map(percent);
    const style = `--first:${first};--second:${second}`;
    return html("span", { class: "contest", style }, `${first} : ${second}`);
  };
  const columns = scores.map((score) => [
    legend.scores[score].replace(/ \(.*/, ""),
    (row) => result(row[score]),
  ]);
  const first = { "First : second": (row) => row.name };
  return table(
    [...contests.values()],
    { ...first, ...Object.fromEntries(columns) },
    "There is only one method.",
  );
}
