// Finding any gene of the study by id or symbol.
import { study } from "data";
import { byId, show } from "dom";
import { address } from "route";

const MOST_MATCHES = 30;

let names;

function matching(test) {
  names ??= study.genes.map((id, k) => [id.toLowerCase(), study.symbols[k].toLowerCase()]);
  return [...names.keys()].filter((k) => names[k].some(test));
}

/** The genes with exactly that name. An id as typed wins over other cases and over symbols. */
export function named(query) {
  if (study.genes.includes(query)) return [study.genes.indexOf(query)];
  return matching((name) => name === query.toLowerCase());
}

/** The genes whose names contain the text. Names that start with it come first. */
export function containing(text) {
  const wanted = text.toLowerCase();
  const matches = [
    ...matching((name) => name.startsWith(wanted)),
    ...matching((name) => name.includes(wanted)),
  ];
  return [...new Set(matches)].slice(0, MOST_MATCHES);
}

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
