// One gene in every condition, found by id or symbol.
import { bestTerm, chunk, colour, geneName, study } from "data";
import { byId, counted, html, nothing, show, swatch, table } from "dom";
import { geneLink } from "lists";
import { address } from "route";
import { roundReach, sketch } from "sketch";
import { conditionSubject, members, moduleSubject, scaleNamed } from "subjects";

const MOST_MATCHES = 30;

const matching = (test) =>
  [...study.genes.keys()].filter((k) =>
    [study.genes[k], study.symbols[k]].some((name) => test(name.toLowerCase())),
  );

const containing = (text) =>
  matching((name) => name.includes(text.toLowerCase())).slice(0, MOST_MATCHES);

export function startSearch() {
  const input = byId("query");
  input.oninput = () =>
    show(
      "suggestions",
      containing(input.value.trim()).map((k) => new Option(study.symbols[k], study.genes[k])),
    );
  input.form.onsubmit = (event) => {
    event.preventDefault();
    location.hash = address({ view: "genes", query: input.value.trim() });
  };
}

export async function showGene({ query = "" }) {
  const isQuery = (name) => name.toLowerCase() === query.toLowerCase();
  const exact = study.genes.includes(query) ? [study.genes.indexOf(query)] : matching(isQuery);
  if (exact.length === 1) {
    show("gene-title", geneName(exact[0]));
    return show("gene-result", await describe(exact[0]));
  }
  show("gene-title", query ? `Search for “${query}”` : "Find a gene");
  const leftOut = (await chunk("left_out")).filter((row) => row.slice(0, 2).some(isQuery));
  const others = exact.length ? exact : containing(query);
  show(
    "gene-result",
    leftOut.map(([id, , reason]) =>
      html("p", { class: "callout" }, `${id} was not clustered: ${reason}.`),
    ),
    others.length
      ? html(
          "p",
          {},
          query
            ? "Clustered genes that match:"
            : "Type an id or a symbol in the search box, or start from one of these:",
        )
      : !leftOut.length && nothing("No gene of this study has that id or symbol."),
    html(
      "ul",
      { class: "tags" },
      others.map((gene) => html("li", {}, geneLink(gene, geneName(gene)))),
    ),
  );
}

async function describe(gene) {
  const inConditions = study.conditions.map(async ({ distance, variant }, condition) => ({
    subject: await conditionSubject(condition, distance, variant),
    route: { view: "clusters", condition, distance, variant },
  }));
  const all = [
    { subject: await moduleSubject(), route: { view: "modules" } },
    ...(await Promise.all(inConditions)),
  ];
  const rows = all.map(({ subject, route }) => {
    const scale = scaleNamed(subject.sweep);
    const href = address({ ...route, scale: scale.name, gene: study.genes[gene] });
    return { subject, scale, href, cluster: scale.labels[gene] };
  });
  return table(rows, {
    Condition: ({ subject }) => html("b", {}, subject.name),
    Profile: ({ subject, scale, cluster }) => {
      const [band, own] = [subject.band(scale, cluster), { x: subject.x, y: subject.values[gene] }];
      const reach = roundReach([...own.y, ...band.mean.map((y, k) => Math.abs(y) + band.half[k])]);
      const drawn = sketch({
        band,
        own,
        reach,
        colour: colour(cluster),
        ends: subject.ends,
        width: 260,
        height: 76,
      });
      return html("div", { class: "with-unit" }, html("small", {}, subject.unit), drawn);
    },
    Cluster: ({ subject, scale, cluster, href }) => [
      swatch(colour(cluster)),
      html("a", { href }, `${subject.noun} ${cluster + 1} of ${scale.count}`),
      html("br"),
      html(
        "small",
        {},
        counted(members(scale)[cluster].length, "gene"),
        !scale.robust && ", not robust",
      ),
    ],
    Confidence: ({ scale }) => scale.confidence[gene] / 100,
    "Its best term": ({ scale, cluster }) => bestTerm(scale, cluster) ?? "–",
    "Nearest neighbours": ({ subject }) => {
      const nearest = subject.network.nearest[gene].filter((other) => other >= 0);
      const tags = nearest.map((other) => html("li", {}, geneLink(other)));
      return nearest.length ? html("ul", { class: "tags" }, tags) : "none: it is flat here";
    },
  });
}
