// The chosen cluster in words: its genes, its terms, and where a module holds together.
import { study } from "data";
import { byId, counted, html, show, table } from "dom";
import { downloadTable } from "download";
import { address } from "route";
import { members } from "subjects";

const FIRST_GENES = 60;
const ASPECTS = { bp: "process", mf: "function", cc: "component", gene_set: "gene set" };

const symbol = (gene) => (study.symbols[gene] === study.genes[gene] ? "" : study.symbols[gene]);

export const geneLink = (gene, text = study.symbols[gene]) =>
  html("a", { href: address({ view: "genes", query: study.genes[gene] }) }, text);

export function listGenes(subject, scale, cluster, most = FIRST_GENES) {
  const genes = members(scale)[cluster];
  const columns = {
    Gene: (gene) => geneLink(gene, study.genes[gene]),
    ...(genes.some(symbol) && { Symbol: symbol }),
    Confidence: (gene) => scale.confidence[gene] / 100,
  };
  const showAll = () => {
    listGenes(subject, scale, cluster, Infinity);
    byId("gene-list").querySelectorAll("a")[most].focus();
  };
  const more = html("button", { onclick: showAll }, `Show all ${counted(genes.length, "gene")}`);
  show("gene-list", table(genes.slice(0, most), columns), genes.length > most && more);

  const row = (gene) => [
    ...[study.genes[gene], study.symbols[gene], subject.name, scale.name],
    ...[scale.labels[gene] + 1, scale.confidence[gene] / 100],
  ];
  const header = ["gene", "symbol", "condition", "scale", subject.noun, "confidence"];
  const save = (suffix, rows) => () =>
    downloadTable(`${subject.folder}_${scale.name}${suffix}`, [header, ...rows.map(row)]);
  byId("download-cluster").onclick = save(`_${subject.noun}${cluster + 1}`, genes);
  byId("download-scale").onclick = save("", members(scale).flat());
}

export function listTerms(scale, cluster) {
  const { total, best } = scale.terms[cluster];
  const rows = best.map(([term, overlap, size, , q]) => [...study.terms[term], overlap, size, q]);
  const columns = {
    Term: ([id, name, aspect]) => [
      name,
      " ",
      html("small", {}, id !== name && `${id} · `, ASPECTS[aspect] ?? aspect),
    ],
    Here: (row) => row[3],
    "In all": (row) => row[4],
    q: (row) => row[5],
  };
  const ifEmpty = study.hasTerms
    ? "No term is enriched here."
    : "This study has no GO terms or gene sets.";
  const rest =
    total > best.length &&
    html("p", { class: "note" }, `The best ${best.length} of ${total} terms.`);
  show("terms", table(rows, columns, ifEmpty), rest);
}

export function listCoherence(scale, cluster) {
  const tag = ({ name }, k) => {
    const holds = scale.holds[cluster][k];
    const value = html("b", {}, scale.coherence[cluster][k].toFixed(2));
    return html("li", { class: holds ? "holds" : undefined }, holds && "✓ ", name, " ", value);
  };
  show("coherence", study.conditions.map(tag));
}
