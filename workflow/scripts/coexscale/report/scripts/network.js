// The gene network on a canvas, which stays quick with tens of thousands of genes.
import { colour, geneName } from "data";
import { byId } from "dom";
import { INK } from "plot";
import { pen } from "sketch";
import { members } from "subjects";

const MARGIN = 14;
const MOST_LINKS = 6000;
const MOST_LABELS = 24;
const POINTER_REACH = 8;

const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];

export function drawNetwork({ network }, scale, chosen, marked, chooseGene) {
  const canvas = byId("network");
  const { clientWidth: width, clientHeight: height } = canvas;
  const context = pen(canvas, width, height);
  const isLinked = (gene) => network.x[gene] !== null;
  const linked = [...network.x.keys()].filter(isLinked);
  const [x, y] = [
    [network.x, width],
    [network.y, height],
  ].map(([places, room]) => {
    const low = linked.reduce((least, gene) => Math.min(least, places[gene]), 0.49);
    return places.map((at) => MARGIN + ((at - low) / (1 - 2 * low)) * (room - 2 * MARGIN));
  });
  const radius = Math.min(Math.max(100 / Math.sqrt(linked.length), 1), 5);
  const dot = (across, down, size) => {
    context.beginPath();
    context.arc(across, down, size, 0, 2 * Math.PI);
  };

  const perGene = Math.floor(MOST_LINKS / linked.length);
  context.strokeStyle = "#5b647526";
  for (const gene of linked) {
    context.beginPath();
    for (const other of network.nearest[gene].slice(0, perGene).filter((near) => near >= 0)) {
      context.moveTo(x[gene], y[gene]);
      context.lineTo(x[other], y[other]);
    }
    context.stroke();
  }
  const clusters = members(scale).map((genes) => genes.filter(isLinked));
  context.strokeStyle = INK;
  for (const cluster of [...clusters.keys()].sort((a, b) => (a === chosen) - (b === chosen))) {
    context.fillStyle = colour(cluster) + (cluster === chosen ? "" : "99");
    for (const gene of clusters[cluster]) {
      dot(x[gene], y[gene], cluster === chosen ? radius + 0.6 : radius);
      context.fill();
    }
  }
  context.lineWidth = 2;
  if (marked !== undefined && isLinked(marked)) {
    dot(x[marked], y[marked], radius + 5);
    context.stroke();
  }
  Object.assign(context, { textAlign: "center", textBaseline: "middle", lineWidth: 1.5 });
  context.font = "bold 11px system-ui, sans-serif";
  clusters.forEach((genes, cluster) => {
    if (!genes.length || (cluster >= MOST_LABELS && cluster !== chosen)) return;
    const [across, down] = [x, y].map((all) => median(genes.map((gene) => all[gene])));
    const [fillStyle, ink] = cluster === chosen ? [INK, "white"] : ["#ffffffd9", INK];
    Object.assign(context, { fillStyle, strokeStyle: colour(cluster) });
    dot(across, down, 10);
    context.fill();
    context.stroke();
    context.fillStyle = ink;
    context.fillText(cluster + 1, across, down + 1);
  });

  const geneAt = ({ offsetX, offsetY }) => {
    const away = (gene) => Math.hypot(x[gene] - offsetX, y[gene] - offsetY);
    const nearest = linked.reduce((best, gene) => (away(gene) < away(best) ? gene : best));
    return away(nearest) < POINTER_REACH ? nearest : undefined;
  };
  canvas.onmousemove = (event) => {
    const gene = geneAt(event);
    canvas.title = gene === undefined ? "" : `${geneName(gene)}, cluster ${scale.labels[gene] + 1}`;
    canvas.style.cursor = canvas.title && "pointer";
  };
  canvas.onclick = (event) => geneAt(event) !== undefined && chooseGene(geneAt(event));
}
