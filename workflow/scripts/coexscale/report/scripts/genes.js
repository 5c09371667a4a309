// One gene: its profile, its tests, and its cluster in every condition.
import { canOverlay, curves, key, linesOf, rangeOf } from "curves";
import { bestTerm, chunk, colour, geneName, methodLabel, study } from "data";
import { byId, capitalised, counted, html, nothing, show, swatch, table } from "dom";
import { geneLink, trustColumns } from "lists";
import { address } from "route";
import { containing, named } from "search";
import { roundReach, sketch } from "sketch";
import { conditionSubject, members, moduleSubject, scaleNamed } from "subjects";

const NO_ROOM_FOR_PROFILES = "This study is too large for the report to hold every gene's profile.";
const ABOUT_RINGS =
  "A ring marks a time at which the gene went undetected. It is drawn at the limit of detection.";

export async function showGene({ query = "" }) {
  const exact = named(query);
  const gene = exact.length === 1 ? exact[0] : undefined;
  byId("gene-figures").hidden = byId("gene-places").hidden = true;
  if (gene === undefined) return listMatches(query, exact.length ? exact : containing(query));
  show("gene-title", geneName(gene));
  const usable = await chunk("usable");
  if (gene < study.chosen) {
    show("gene-result", html("p", {}, await inAnswer(gene)));
    show("gene-clusters", await places(gene));
    byId("gene-places").hidden = false;
  } else {
    const reason = (await chunk("reasons"))[gene - study.chosen];
    const text = `This gene was not clustered: ${reason.replaceAll("`", "")}.`;
    show("gene-result", html("p", { class: "callout" }, text));
  }
  const row = usable.rows[gene];
  if (row < 0) return;
  byId("gene-figures").hidden = false;
  drawCourses(usable.courses, row);
  listTests(usable.tests, row);
}

async function inAnswer(gene) {
  const { clusters = [] } = byId("answer") ? await chunk("answer") : {};
  const [cluster, finer] = clusters.filter(({ genes }) => genes.includes(gene));
  if (!cluster) return "This gene was chosen for clustering.";
  const rank = `${cluster.genes.indexOf(gene) + 1} of ${cluster.genes.length.toLocaleString("en")}`;
  const within = finer ? ` It is in subcluster ${finer.name} (${finer.pattern}).` : "";
  return `This gene ranks ${rank} in cluster ${cluster.name} (${cluster.pattern}).${within}`;
}

function listMatches(query, genes) {
  const lead = query
    ? "These genes match:"
    : "Type an id or a symbol in the search box, or start from one of these:";
  const tags = genes.map((gene) => html("li", {}, geneLink(gene, geneName(gene))));
  show("gene-title", query ? `Search for “${query}”` : "Find a gene");
  show(
    "gene-result",
    genes.length ? html("p", {}, lead) : nothing("No gene of this study has that id or symbol."),
    html("ul", { class: "tags" }, tags),
  );
}

function drawCourses(courses, row) {
  if (!courses.length)
    return show("gene-courses", nothing(NO_ROOM_FOR_PROFILES));
  const [lines, width] = [linesOf(courses, row), byId("gene-courses").clientWidth];
  const note = lines.some(({ hollow }) => hollow) && html("p", { class: "note" }, ABOUT_RINGS);
  if (canOverlay(courses))
    return show("gene-courses", key(lines), curves([lines], { width, height: 200 }), note);
  const size = { width: 140, height: 76, range: rangeOf(lines) };
  const apart = lines.map((line) =>
    html("div", { style: "width:140px" }, key([line]), curves([[line]], size)),
  );
  show("gene-courses", html("div", { class: "key" }, apart), note);
}

function listTests(tests, row) {
  const isShown = ({ name, log10q }) =>
    log10q[row] !== null && (name !== "overall" || study.conditions.length > 1);
  const columns = {
    Test: ({ name, question }) =>
      name === "overall" ? "Differential expression, over all conditions" : capitalised(question),
    Condition: ({ condition }) => condition,
    "log2 fold change": ({ change }) => change[row],
    "q-value": ({ log10q }) => +(10 ** log10q[row]).toPrecision(2),
  };
  const ifEmpty = study.hasTests
    ? "This gene has too few values to be tested."
    : "Without replicates, no gene could be tested.";
  show("gene-tests", table(tests.filter(isShown), columns, ifEmpty));
}

/** The gene's cluster across conditions or in one condition, with a link to its view. */
function place(gene, subject, route) {
  const scale = scaleNamed(subject.sweep);
  const href = address({ ...route, scale: scale.name, gene: study.genes[gene] });
  return { ...route, name: subject.name, subject, scale, href, cluster: scale.labels[gene] };
}

async function places(gene) {
  const alone = study.hasSingleConditions ? study.conditions : [];
  const inConditions = alone.map(async ({ name, distance, variant }, condition) => {
    const status = (await chunk("profiles", condition)).status[gene];
    if (status !== "clustered") return { name, distance, status };
    const route = { view: "clusters", condition, distance, variant };
    return place(gene, await conditionSubject(condition, distance, variant), route);
  });
  const inModules = place(gene, await moduleSubject(), { view: "modules" });
  const trust = Object.entries(trustColumns).map(([heading, value]) => [
    heading,
    ({ scale }) => (scale ? value(scale, gene) : null),
  ]);
  const ifPlaced = (cell) => (row) => (row.scale ? cell(row) : "");
  return table([inModules, ...(await Promise.all(inConditions))], {
    // With one condition, the rows differ only in their distance.
    Condition: ({ name, distance }) => [
      html("b", {}, name),
      distance && study.conditions.length === 1 && `, by distance: ${methodLabel(distance)}`,
    ],
    Profile: ifPlaced((row) => overCluster(gene, row)),
    Cluster: (row) => row.status ?? clusterLink(row),
    ...Object.fromEntries(trust),
    ...(study.hasTerms && {
      "Cluster's best term": ifPlaced(({ scale, cluster }) => bestTerm(scale, cluster) ?? "–"),
    }),
    "Nearest neighbours": ifPlaced(({ subject }) => {
      const nearest = subject.network.nearest[gene].filter((other) => other >= 0);
      const tags = nearest.map((other) => html("li", {}, geneLink(other)));
      return nearest.length ? html("ul", { class: "tags" }, tags) : "none, as its profile is flat";
    }),
  });
}

function overCluster(gene, { subject, scale, cluster }) {
  const band = subject.band(scale, cluster);
  const geneLine = { x: subject.x, y: subject.values[gene] };
  const reach = roundReach([...geneLine.y, ...band.mean.map((y, k) => Math.abs(y) + band.half[k])]);
  const look = { width: 260, height: 76, colour: colour(cluster), ends: subject.ends };
  const drawn = sketch({ band, geneLine, reach, ...look });
  return html("div", { class: "with-unit" }, html("small", {}, subject.unit), drawn);
}

const clusterLink = ({ scale, cluster, href }) => [
  swatch(colour(cluster)),
  html("a", { href }, `cluster ${cluster + 1} of ${scale.count}`),
  html("br"),
  html(
    "small",
    {},
    counted(members(scale)[cluster].length, "gene"),
    !scale.recommended && "; no clustering is recommended",
  ),
];
