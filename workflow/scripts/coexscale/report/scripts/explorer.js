// The views of clusters across conditions and by condition: choose a clustering, then a cluster.
import { drawAlluvial, markAlluvial } from "alluvial";
import { clustered, colour, legend, methodLabel, study } from "data";
import { byId, counted, html, ifChanged, menu, painted, show, swatch } from "dom";
import { drawHeatMap } from "heatmap";
import { listCoherence, listGenes, listTerms } from "lists";
import { drawNetwork } from "network";
import { drawCards, drawProfile, isFlat } from "profiles";
import { choose, oneOf } from "route";
import { conditionSubject, members, moduleSubject, scaleNamed } from "subjects";
import { drawSweep } from "sweep";
import { robustness, verdict } from "verdict";

const AFRESH = { scale: undefined, cluster: undefined };

export async function showClusters(route) {
  const index = oneOf(clustered, route.condition);
  const distance = oneOf(study.distances, route.distance, study.conditions[index].distance);
  const variant = oneOf(study.variants, route.variant, study.conditions[index].variant);
  menu("condition", clustered, index, (k) => study.conditions[k].name, AFRESH);
  menu("distance", study.distances, distance, methodLabel, { ...AFRESH, variant });
  menu("variant", study.variants, variant, (name) => legend.variants[name], {
    ...AFRESH,
    distance,
  });
  byId("direction-warning").hidden = variant === "undirected";
  await explore(await conditionSubject(index, distance, variant), route);
}

export const showModules = async (route) => explore(await moduleSubject(), route);

async function explore(subject, route) {
  const { sweep } = subject;
  const scale = scaleNamed(sweep, route.scale);
  const asked = study.genes.indexOf(route.gene);
  const gene = scale.labels[asked] >= 0 ? asked : undefined;
  const numbers = members(scale).map((_, k) => k + 1);
  const cluster = oneOf(numbers, route.cluster, (scale.labels[gene] ?? 0) + 1) - 1;
  const chooseScale = ({ name }, within) =>
    choose({ scale: name, cluster: within === undefined ? undefined : within + 1 });
  const chooseCluster = (within) => chooseScale(scale, within);
  const chooseGene = (clicked) => choose({ gene: study.genes[clicked], cluster: undefined });

  ifChanged("alluvial", subject.key, () => drawAlluvial(sweep, chooseScale));
  ifChanged("scale", [subject.key, scale.name], () => {
    const button = (option) => scaleButton(option, option === scale, chooseScale);
    show("scales", [...sweep.scales].reverse().map(button));
    show("verdict", verdict(subject, scale));
    show("reason", robustness(sweep, scale));
    show("cards-unit", subject.unit);
    drawSweep(sweep, scale, chooseScale);
    drawCards(subject, scale, chooseCluster);
  });
  [...byId("cards").children].forEach((card, k) =>
    card.setAttribute("aria-pressed", k === cluster),
  );
  markAlluvial(scale, cluster);
  const size = counted(members(scale)[cluster].length, "gene");
  const remark = isFlat(subject, scale, cluster) ? ", flat in this condition" : "";
  show("cluster-title", swatch(colour(cluster)), `Cluster ${cluster + 1}: ${size}${remark}`);
  drawProfile(subject, scale, cluster, gene);
  listTerms(subject, scale, cluster);
  listGenes(subject, scale, cluster);
  if (scale.coherence) listCoherence(scale, cluster);
  await painted(); // the rest is further down the page
  ifChanged("heat-map", [subject.key, scale.name], () =>
    drawHeatMap(subject, scale, chooseCluster),
  );
  drawNetwork(subject, scale, cluster, gene, chooseGene);
}

function scaleButton(scale, isChosen, chooseScale) {
  const kind = scale.recommended ? "recommended" : scale.robust ? "selected" : "not selected";
  const attributes = {
    id: `scale-${scale.name}`,
    class: scale.robust ? "robust" : "unsteady",
    title: kind,
    "aria-label": `${scale.count}, ${kind}`,
    "aria-pressed": isChosen,
    onclick: () => chooseScale(scale),
  };
  return html("button", attributes, scale.recommended && "★ ", scale.count);
}
