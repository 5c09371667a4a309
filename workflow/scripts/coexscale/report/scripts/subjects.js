// The two things that can be explored: the clusters of a condition, and the modules of all.
import { chunk, legend, study } from "data";
import { number } from "dom";
import { axis, namedAxis } from "plot";

/** Each cluster's genes, the most confident first. */
export function members(scale) {
  if (!scale.members) {
    scale.members = Array.from({ length: scale.count }, () => []);
    scale.labels.forEach((cluster, gene) => scale.members[cluster]?.push(gene));
    for (const genes of scale.members) genes.sort((a, b) => scale.confidence[b] - scale.confidence[a]);
  }
  return scale.members;
}

export const scaleNamed = ({ scales }, name) =>
  scales.find((scale) => scale.name === name) ??
  scales.find((scale) => scale.recommended) ??
  scales[0];

export async function conditionSubject(index, distance, variant) {
  const { name, folder, times, unit, timeLabel } = study.conditions[index];
  const [profiles, network, sweep] = await Promise.all([
    chunk("profiles", index),
    chunk("network", index, distance),
    chunk("sweep", index, distance, variant),
  ]);
  const measure = legend.measures[distance];
  return {
    ...{ name, folder, network, sweep },
    key: [index, distance, variant].join(),
    noun: "cluster",
    flat: study.conditions[index].flat,
    values: profiles[measure],
    unit: legend.units[measure],
    x: times,
    ends: [number(times[0]), `${number(times.at(-1))} ${unit}`],
    timeAxis: axis(timeLabel, { zeroline: false }),
    columnAxis: axis(timeLabel, namedAxis(times.map(String))),
    band: ({ band }, cluster) => ({
      x: band.x,
      mean: band.mean[cluster],
      half: band.half[cluster],
    }),
  };
}

let modules;
export const moduleSubject = () => (modules ??= loadModules());

async function loadModules() {
  const { conditions } = study;
  const [network, sweep, ...profiles] = await Promise.all([
    chunk("network/modules/response"),
    chunk("sweep/modules/response/undirected"),
    ...conditions.map((_, index) => chunk("profiles", index)),
  ]);
  const sideBySide = (rows) => rows.flatMap((row) => [...row, null]).slice(0, -1);
  const inSlot = (times, k) =>
    times.map((t) => k + 0.08 + (0.84 * (t - times[0])) / (times.at(-1) - times[0]));
  const x = sideBySide(conditions.map(({ times }, k) => inSlot(times, k)));
  const values = study.genes.map((_, gene) =>
    sideBySide(profiles.map(({ ratios }) => ratios[gene])),
  );
  const names = conditions.map(({ name }) => name);
  const middles = conditions.map(
    ({ times }, k) => x.findIndex((at) => at > k) + (times.length - 1) / 2,
  );
  const title = "Conditions, each from its first time to its last";
  return {
    ...{ network, sweep, values, x },
    name: "all conditions",
    folder: "study",
    key: "modules",
    noun: "module",
    flat: 0,
    unit: legend.units.ratios,
    ends: ["", "conditions in turn"],
    timeAxis: axis(title, {
      ...namedAxis(
        names,
        names.map((_, k) => k + 0.5),
      ),
      range: [0, names.length],
    }),
    columnAxis: axis(title, namedAxis(names, middles)),
    band: (scale, cluster) =>
      spread(
        x,
        members(scale)[cluster].map((gene) => values[gene]),
      ),
  };
}

function spread(x, rows) {
  const total = (term) => x.map((_, k) => rows.reduce((sum, row) => sum + term(row[k], k), 0));
  const mean = total((value) => value / rows.length);
  const variance = total((value, k) => (value - mean[k]) ** 2 / Math.max(rows.length - 1, 1));
  return { x, mean, half: variance.map((value) => 1.96 * Math.sqrt(value)) };
}
