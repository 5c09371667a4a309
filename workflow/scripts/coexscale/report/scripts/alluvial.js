// How clusters merge from the finest clustering on show to the coarsest.
import { colour } from "data";
import { byId, counted, show, svg } from "dom";
import { members } from "subjects";

const [BAR, MARGIN, FOOT] = [14, 34, 36];
const GAP_SHARE = 0.16;
const THINNEST_RIBBON = 0.3; // pixels

function stack(scale, perGene, gaps) {
  const bars = members(scale).map((genes, cluster) => ({ cluster, genes }));
  let top = 0;
  for (const bar of scale.order.map((cluster) => bars[cluster])) {
    Object.assign(bar, { top, height: bar.genes.length * perGene });
    top += bar.height + gaps / Math.max(scale.count - 1, 1);
  }
  return bars;
}

function ribbons(fine, coarse, coarseLabels, perGene, [from, to]) {
  const [taken, middle] = [coarse.map((bar) => bar.top), (from + to) / 2];
  return [...fine]
    .sort((a, b) => a.top - b.top)
    .flatMap((bar) => {
      const flows = new Map();
      for (const gene of bar.genes)
        flows.set(coarseLabels[gene], (flows.get(coarseLabels[gene]) ?? 0) + 1);
      let top = bar.top;
      return [...flows]
        .sort(([a], [b]) => coarse[a].top - coarse[b].top)
        .map(([target, genes]) => {
          const [start, end, width] = [top, taken[target], genes * perGene];
          top += width;
          taken[target] += width;
          const d = `M${from},${start}C${middle},${start} ${middle},${end} ${to},${end}v${width}
        C${middle},${end + width} ${middle},${start + width} ${from},${start + width}z`;
          return width >= THINNEST_RIBBON && svg("path", { d, fill: colour(target) });
        });
    });
}

export function drawAlluvial({ scales }, chooseScale) {
  const { clientWidth: width, clientHeight: height } = byId("alluvial");
  const gaps = (height - FOOT) * GAP_SHARE;
  const perGene = (height - FOOT - gaps) / members(scales[0]).flat().length;
  const columns = scales.map((scale) => stack(scale, perGene, gaps));
  const share = (k) => (scales.length > 1 ? 1 - k / (scales.length - 1) : 0.5);
  const left = (k) => MARGIN + share(k) * (width - 2 * MARGIN - BAR);
  const flows = columns
    .slice(1)
    .flatMap((fine, k) =>
      ribbons(fine, columns[k], scales[k].labels, perGene, [left(k + 1) + BAR, left(k)]),
    );
  const stacks = scales.map((scale, k) => {
    const bar = ({ cluster, genes, top, height }) =>
      svg(
        "rect",
        {
          ...{ x: left(k), y: top, width: BAR, height, fill: colour(cluster) },
          "data-cluster": cluster,
          onclick: () => chooseScale(scale, cluster),
        },
        svg(
          "title",
          {},
          `Cluster ${cluster + 1} of ${scale.count}: ${counted(genes.length, "gene")}`,
        ),
      );
    const label = (text, y) => svg("text", { x: left(k) + BAR / 2, y }, text);
    const labels = [
      label(scale.count, height - 19),
      !scale.robust && label("not selected", height - 5),
    ];
    return svg("g", { "data-scale": scale.name }, columns[k].map(bar), labels);
  });
  show("alluvial", svg("svg", { width, height }, svg("g", { class: "flows" }, flows), stacks));
}

export function markAlluvial(scale, cluster) {
  for (const marked of byId("alluvial").querySelectorAll(".chosen"))
    marked.classList.remove("chosen");
  const column = byId("alluvial").querySelector(`[data-scale="${scale.name}"]`);
  column.classList.add("chosen");
  column.querySelector(`[data-cluster="${cluster}"]`).classList.add("chosen");
}
