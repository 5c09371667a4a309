// How far to trust one clustering, in words.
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
  const text = `Reproducibility ${kappa.toFixed(2)}${comesBack ? "" : " (not reproducible)"}`;
  return badge(comesBack, text);
}

export function verdict({ sweep, hasSignal }, scale) {
  const kind = scale.recommended ? "Recommended" : scale.robust ? "Selected" : "Not selected";
  return [
    hasSignal ? badge(scale.robust, kind) : badge(false, "No signal"),
    html("code", {}, scale.name),
    ` has ${counted(scale.count, "cluster")}. `,
    reproducibility(sweep.summary.reproducibility[scale.row]),
  ];
}

export function robustness({ summary, reason }, scale) {
  const [time, plateau, product] = ["markov_time", "plateau", "robustness"].map(
    (name) => summary[name][scale.row],
  );
  return [
    `${reason} This clustering lies at Markov time ${number(time)}. `,
    plateau
      ? `Its number of clusters lasts over a ${number(10 ** plateau)}-fold range of Markov times, and restarts of the search agree to ${percent(product / plateau)}.`
      : "Its number of clusters changes at the very next Markov time.",
    scale.pValue && ` Against rewired networks, p = ${number(scale.pValue)}.`,
    !scale.robust && " coexscale did not select it, so take it as one of many ways to divide the genes.",
  ];
}
