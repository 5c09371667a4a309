// The page's data: gzipped JSON chunks, unpacked when first asked for.

const unpacked = new Map();

async function unpack(name) {
  const text = atob(document.getElementById(`data:${name}`).textContent);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

export function chunk(...parts) {
  const name = parts.join("/");
  if (!unpacked.has(name)) unpacked.set(name, unpack(name));
  return unpacked.get(name);
}

export const study = await chunk("study");
export const { legend } = study;

/** The indices of the conditions that have clusters. */
export const clustered = [...study.conditions.keys()].filter((k) => study.conditions[k].hasClusters);

export const colour = (index) => legend.palette[index % legend.palette.length];

export function geneName(gene) {
  const [id, symbol] = [study.genes[gene], study.symbols[gene]];
  return id === symbol ? id : `${symbol} (${id})`;
}

export function methodLabel(method) {
  const [, family, variant] = method.match(/^([^_]+)_?(.*)$/);
  return legend.methods[family][0] + (variant && ` ${legend.variants[variant]}`);
}

/** The name of a cluster's best term. Plain gene lists come last, as their names say little. */
export function bestTerm(scale, cluster) {
  const terms = scale.terms[cluster].best.map(([term]) => study.terms[term]);
  return (terms.find(([, , source]) => source !== "gene_set") ?? terms[0])?.[1];
}
