// Shows the view that the address names.
import { showAnswer } from "answer";
import { showConditions } from "conditions";
import { showContrasts } from "contrasts";
import { chunk, study } from "data";
import { showDiagnostics } from "diagnostics";
import { byId, painted } from "dom";
import { downloadTable } from "download";
import { showClusters, showModules } from "explorer";
import { showGene } from "genes";
import { showMethods } from "methods";
import { startPlotly } from "plot";
import { current, oneOf } from "route";
import { showSamples } from "samples";
import { startSearch } from "search";
import { showSpace } from "space";

const VIEWS = {
  overview: showAnswer,
  samples: showSamples,
  tests: () => {},
  contrasts: showContrasts,
  conditions: showConditions,
  clusters: showClusters,
  modules: showModules,
  genes: showGene,
  space: showSpace,
  methods: showMethods,
  networks: showDiagnostics,
};
const tabs = new Map(
  [...document.querySelectorAll("nav a")].map((tab) => [tab.hash.slice(1), tab]),
);

async function render() {
  const [hash, route, focused] = [location.hash, current(), document.activeElement.id];
  const view = oneOf([...tabs.keys()], route.view);
  if (document.body.dataset.view !== view) scrollTo(0, 0);
  document.body.dataset.view = view;
  for (const part of document.querySelectorAll("[data-views]")) {
    part.hidden = !part.dataset.views.split(" ").includes(view);
  }
  for (const [name, tab] of tabs) tab.setAttribute("aria-current", name === view && "page");
  byId("diagnostics")?.setAttribute(
    "aria-current",
    !document.querySelector(".behind").hidden && "page",
  );
  if (view === route.view) tabs.get(view).hash = hash; // coming back finds the view as it was left
  await VIEWS[view](route);
  // Redrawing replaces buttons, which must not cost keyboard users their place.
  if (document.activeElement === document.body) byId(focused)?.focus({ preventScroll: true });
  document.body.dataset.shown = hash;
}

let rendering = Promise.resolve();
let resizing;
const update = () => (rendering = rendering.then(render).catch(console.error));

addEventListener("hashchange", update);
addEventListener("resize", () => {
  clearTimeout(resizing);
  resizing = setTimeout(update, 150);
});
byId("download-left-out")?.addEventListener("click", async () => {
  const row = (reason, k) => [
    study.genes[study.chosen + k],
    study.symbols[study.chosen + k],
    reason,
  ];
  downloadTable("left_out", [["gene", "symbol", "reason"], ...(await chunk("reasons")).map(row)]);
});
startSearch();
update()
  .then(painted)
  .then(() => window.requestIdleCallback?.(startPlotly));
