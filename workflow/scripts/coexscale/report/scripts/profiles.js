// Every cluster of a clustering as a small card, and the chosen one in full.
import { bestTerm, colour, geneName } from "data";
import { byId, counted, html, show, swatch } from "dom";
import { axis, headings, MUTED, plain, plot } from "plot";
import { outlines, roundReach, sketch } from "sketch";
import { members } from "subjects";

const MOST_POINTS = 4000;
const MOST_LINES = 120;
const FEW_LINES = 12;
// Up to how many cards, then the width and height of each one's chart.
const CARD_SIZES = {
  clusters: [
    [4, 300, 135],
    [9, 210, 75],
    [Infinity, 165, 92],
  ],
  modules: [
    [4, 600, 105],
    [Infinity, 300, 96],
  ],
};

export const isFlat = (subject, scale, cluster) => subject.flat > 0 && cluster === scale.count - 1;

export function drawCards(subject, scale, chooseCluster) {
  const bands = members(scale).map((_, cluster) => subject.band(scale, cluster));
  // All curves must fit, but the widest few of many bands would flatten the rest.
  const extent = ({ mean, half }) => Math.max(...mean.map((y, k) => Math.abs(y) + half[k]));
  const usual = bands.map(extent).sort((a, b) => a - b)[Math.floor(0.8 * bands.length)];
  const reach = roundReach([usual, ...bands.flatMap(({ mean }) => mean)]);
  const [, width, height] = CARD_SIZES[subject.view].find(([most]) => scale.count <= most);
  byId("cards").style.setProperty("--card", `${0.85 * width}px`);
  const cards = members(scale).map((genes, cluster) => {
    const term = isFlat(subject, scale, cluster) ? "flat genes" : bestTerm(scale, cluster);
    const size = html("small", {}, counted(genes.length, "gene"));
    return html(
      "button",
      {
        id: `card-${cluster + 1}`,
        class: "card",
        title: term,
        onclick: () => chooseCluster(cluster),
      },
      html("span", {}, swatch(colour(cluster)), html("b", {}, cluster + 1), " ", size),
      sketch({
        band: bands[cluster],
        colour: colour(cluster),
        reach,
        ends: subject.ends,
        width,
        height,
      }),
      term && html("small", {}, term),
    );
  });
  show("cards", cards);
}

export function drawProfile(subject, scale, cluster, gene) {
  const { x, values } = subject;
  const [genes, band, color] = [
    members(scale)[cluster],
    subject.band(scale, cluster),
    colour(cluster),
  ];
  const step = Math.ceil(genes.length / Math.min(MOST_LINES, MOST_POINTS / x.length));
  const drawn = genes.filter((_, k) => k % step === 0);
  const outline = outlines(band).flatMap((points) => [...points, [null, null]]);
  const lines = { mode: "lines", hoverinfo: "skip" };
  const traces = [
    {
      ...lines,
      x: outline.map(([across]) => across),
      y: outline.map(([, up]) => up),
      fill: "toself",
      fillcolor: `${color}26`,
      line: { width: 0 },
    },
    {
      mode: "lines",
      x: drawn.flatMap(() => [...x, null]),
      y: drawn.flatMap((member) => [...values[member], null]),
      text: drawn.flatMap((member) => Array(x.length + 1).fill(plain(geneName(member)))),
      hovertemplate: "%{text}: %{y}<extra></extra>",
      line: { color: drawn.length > FEW_LINES ? `${MUTED}47` : MUTED, width: 0.8 },
    },
    {
      ...lines,
      x: band.x,
      y: band.mean.map((y, k) => (band.x[k] === null ? null : y)),
      line: { color, width: 3 },
    },
  ];
  const isMarked = scale.labels[gene] === cluster;
  if (isMarked) {
    traces.push({
      ...lines,
      x,
      y: values[gene],
      mode: "lines+markers",
      marker: { size: 5 },
      line: { color: "black" },
    });
  }
  plot("profile", traces, {
    xaxis: structuredClone(subject.timeAxis.axis),
    yaxis: axis(subject.unit),
    ...headings(subject.timeAxis.heads),
  });
  show(
    "profile-note",
    step > 1 && `${drawn.length} of ${counted(genes.length, "gene")} are drawn. `,
    isMarked && `The black line is ${geneName(gene)}.`,
  );
}
