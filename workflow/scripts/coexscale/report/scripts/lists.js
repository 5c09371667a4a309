// The chosen cluster in words: its genes, its terms, and its coherence in each condition.
import { chunk, geneName, study } from "data";
import { byId, counted, html, show, table } from "dom";
import { downloadTable } from "download";
import { address } from "route";
import { members, typicalFirst } from "subjects";

const FIRST_GENES = 60;
const SOURCES = { bp: "process", mf: "function", cc: "component", gene_set: "gene list" };

const share = (percent) => (percent < 0 ? null : percent / 100);

export const trustColumns = {
  Membership: (scale, gene) => share(scale.membership[gene]),
  Confidence: (scale, gene) => share(scale.confidence[gene]),
};

const symbol = (gene) => (study.symbols[gene] === study.genes[gene] ? "" : study.symbols[gene]);

export const geneLink = (gene, text = study.symbols[gene]) =>
  html(
    "a",
    { href: address({ view: "genes", query: study.genes[gene] }), title: geneName(gene) },
    text,
  );

export function listGenes(subject, scale, cluster, most = FIRST_GENES) {
  const genes = typicalFirst(subject, scale, cluster);
  const { Membership: membership, Confidence: confidence } = trustColumns;
  const columns = {
    Gene: (gene) => geneLink(gene, study.genes[gene]),
    ...(genes.slice(0, most).some(symbol) && { Symbol: symbol }),
    Membership: (gene) => membership(scale, gene),
    Confidence: (gene) => confidence(scale, gene),
  };
  const showAll = () => {
    listGenes(subject, scale, cluster, Infinity);
    byId("gene-list").querySelectorAll("a")[most].focus();
  };
  const more = html("button", { onclick: showAll }, `Show all ${counted(genes.length, "gene")}`);
  show("gene-list", table(genes.slice(0, most), columns), genes.length > most && more);

  const row = (gene) => [
    ...[study.genes[gene], study.symbols[gene], subject.name, scale.name],
    ...[scale.labels[gene] + 1, confidence(scale, gene), membership(scale, gene) ?? ""],
  ];
  const { nameInFiles } = subject;
  const header = ["gene", "symbol", "condition", "scale", nameInFiles, "confidence", "membership"];
  const save = (suffix, rows) =>
    downloadTable(`${subject.folder}_${scale.name}${suffix}`, [header, ...rows.map(row)]);
  const allGenes = () => members(scale).flatMap((_, k) => typicalFirst(subject, scale, k));
  byId("download-cluster").onclick = () => save(`_${nameInFiles}${cluster + 1}`, genes);
  byId("download-scale").onclick = () => save("", allGenes());
}

function termLabel(term) {
  const [id, name, source] = study.terms[term];
  const from = SOURCES[source] ?? source.replace(/^gmt:/, "");
  const code = id.replace(`${from}:`, ""); // the id of a gene set starts with its source
  return [name, " ", html("small", {}, !id.endsWith(name) && `${code} · `, from)];
}

/** A term that opens to its genes in this cluster, and to the terms folded under it. */
function termDetails(term, folded, genes) {
  const body = html("div");
  const ontoggle = async () => {
    let gene = 0;
    const inTerm = new Set((await chunk("term_genes"))[term].map((step) => (gene += step)));
    const tags = genes
      .filter((member) => inTerm.has(member))
      .map((member) => html("li", {}, geneLink(member)));
    const alike = folded.flatMap((other, k) => [k > 0 && "; ", ...termLabel(other)]);
    body.replaceChildren(
      html("ul", { class: "tags" }, tags),
      folded.length ? html("p", {}, "These terms have nearly the same genes: ", alike) : "",
    );
  };
  const others = folded.length > 0 && html("small", {}, ` · and ${folded.length} alike`);
  return html("details", { ontoggle }, html("summary", {}, termLabel(term), others), body);
}

export function listTerms(subject, scale, cluster) {
  const [{ total, best }, genes] = [scale.terms[cluster], typicalFirst(subject, scale, cluster)];
  const columns = {
    Term: (row) => termDetails(row[0], row[5], genes),
    "In\u00a0cluster": (row) => row[1],
    "In\u00a0all": (row) => row[2],
    Fold: (row) => row[3],
    "q-value": (row) => row[4],
  };
  const ifEmpty = study.hasTerms
    ? "No term is enriched in this cluster."
    : "This study has no GO terms or gene sets.";
  const rest =
    total > best.length &&
    html("p", { class: "note" }, `The best ${best.length} of ${total} terms are listed.`);
  show("terms", table(best, columns, ifEmpty), rest);
}

export function listCoherence(scale, cluster) {
  const tag = ({ name }, k) => {
    const [holds, coherence, observed, noise] = ["holds", "coherence", "observed", "noise"].map(
      (column) => scale[column][cluster][k],
    );
    const title = `The genes share ${observed} of their response, where noise would give ${noise}`;
    const value = html("b", {}, coherence?.toFixed(2) ?? "–");
    return html(
      "li",
      { class: holds ? "holds" : undefined, title },
      holds > 0 && "✓ ",
      name,
      " ",
      value,
    );
  };
  show("coherence", study.conditions.map(tag));
}
