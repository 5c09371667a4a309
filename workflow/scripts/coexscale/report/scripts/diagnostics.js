// What each network keeps of its distances, and how alike the conditions are.
import { chunk, methodLabel, study } from "data";
import { menu, show, table } from "dom";
import { plotMatrix } from "plot";
import { oneOf } from "route";

const columnsOf = (fields) =>
  Object.fromEntries(Object.entries(fields).map(([title, field]) => [title, (row) => row[field]]));

const NETWORKS = columnsOf({
  Condition: "condition",
  Links: "edges",
  Density: "density",
  "Mean degree": "mean_degree",
  "Largest degree": "max_degree",
  "Path (steps)": "path_steps",
  "Weight CV": "weight_cv",
  "Entropy rate (nats)": "entropy_rate",
  "Share of its maximum": "relative_entropy_rate",
  "Rank correlation with full matrix": "entropy_rate_correlation",
});
const GENE_SETS = columnsOf({
  "Gene set": "gene_set",
  Measure: "measure",
  Inside: "inside",
  Outside: "outside",
  "p-value": "p_value",
});

/** A lookup of one value for two different conditions, in either order. */
function between(rows, value) {
  const key = (...pair) => JSON.stringify(pair.sort());
  const values = new Map(rows.map((row) => [key(row.first, row.second), value(row)]));
  return (first, second) => (first === second ? null : values.get(key(first, second)));
}

export async function showDiagnostics(route) {
  const distance = oneOf(study.distances, route.distance);
  menu("diagnostics-distance", study.distances, distance, methodLabel);
  const rowsOf = async (name) =>
    (await chunk("diagnostics", name)).filter((row) => row.distance === distance);
  show("network-table", table(await rowsOf("networks"), NETWORKS));
  if (study.conditions.length < 2) return;
  const splits = (await rowsOf("gene_sets")).map((row) => ({
    ...row,
    measure: row.measure.replace("_", " "),
  }));
  show(
    "gene-sets",
    table(splits, GENE_SETS, "The config names no plain gene list under gene_sets."),
  );
  const { order, pairs } = await chunk("pairs", distance);
  const tops = (await chunk("diagnostics/top_lists")).filter((row) => row.gene_set === "");
  const shared = (row) => (row.jaccard === null ? null : +(100 * (1 - row.jaccard)).toPrecision(3));
  plotMatrix("shared-edges", order, between(pairs, shared), "Shared links (%)");
  plotMatrix(
    "alike-weights",
    order,
    between(pairs, (row) => row.weight_spearman),
    "Spearman correlation",
  );
  plotMatrix(
    "shared-genes",
    order,
    between(tops, (row) => row.shared),
    "Shared genes",
  );
}
