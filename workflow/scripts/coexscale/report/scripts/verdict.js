// How far to trust one scale, in words.
import { study } from "data";
import { counted, html, number, percent } from "dom";

const badge = (isGood, text) => html("b", { class: `badge ${isGood ? "good" : "caution"}` }, text);

function reproducibility(kappa) {
  if (kappa === null)
    return html(
      "small",
      {},
      !study.hasTests && " Without replicates, its reproducibility is unknown.",
    );
  const comesBack = kappa >= study.minReproducibility;
  const text = `Reproducibility ${kappa.toFixed(2)}${comesBack ? "" : ": would not come back"}`;
  return badge(comesBack, text);
}

export function verdict({ sweep, noun, hasSignal }, scale) {
  const kind = scale.recommended ? "Recommended" : scale.robust ? "Robust" : "Not robust";
  return [
    hasSignal ? badge(scale.robust, kind) : badge(false, "No signal"),
    html("code", {}, scale.name),
    ` has ${counted(scale.count, noun)}. `,
    reproducibility(sweep.summary.reproducibility[scale.row]),
  ];
}

export function robustness({ summary, reason }, scale) {
  const [time, plateau, product] = ["markov_time", "plateau", "robustness"].map(
    (name) => summary[name][scale.row],
  );
  return [
    `${reason} This scale lies at Markov time ${number(time)}. `,
    plateau
      ? `The count lasts over a ${number(10 ** plateau)}-fold range, and restarts agree to ${percent(product / plateau)}.`
      : "The count changes at the very next Markov time.",
    scale.pValue && ` Against rewired networks, p = ${number(scale.pValue)}.`,
    !scale.robust && " It was not selected: take it as one of many ways to cut the network.",
  ];
}
