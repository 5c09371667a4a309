// Partition space: each point is one way of clustering the genes in one condition.
import { chunk, methodLabel, study } from "data";
import { byId, menu, number, show, table } from "dom";
import { axis, colourBar, distinctMarker, INK, namedAxis, plain, plot, shortened } from "plot";
import { oneOf } from "route";

const COLOURINGS = { condition: "condition", n_clusters: "number of clusters", group: "group" };
const names = study.conditions.map(({ name }) => name);

export async function showSpace(route) {
  const distance = oneOf(study.distances, route.distance);
  const colouring = oneOf(Object.keys(COLOURINGS), route.colour);
  const part = oneOf(["all", "joint"], route.part);
  menu("space-distance", study.distances, distance, methodLabel);
  menu("space-colour", Object.keys(COLOURINGS), colouring, (key) => COLOURINGS[key]);
  menu("space-part", ["all", "joint"], part, (key) =>
    key === "all" ? "all clusterings" : "the joint clusterings",
  );
  const space = await chunk("space", distance);
  byId("space-empty").hidden = space.nodes.length > 0;
  byId("space-unsteady").hidden = space.robust || !space.nodes.length;
  drawMap(space, colouring, (node) => part === "all" || node.joint);
  drawGroups(space.nodes);
  const joint = space.nodes.filter((node) => node.joint).sort((a, b) => b.degree - a.degree);
  const jointColumns = {
    Condition: (node) => node.condition,
    Clusters: (node) => node.n_clusters,
    "Markov time": (node) => node.markov_time,
    Links: (node) => node.degree,
    Hub: (node) => (node.joint_hub ? "yes" : ""),
  };
  show("joint", table(joint, jointColumns, "There are no joint clusterings."));
  const linkColumns = {
    Network: (row) => row.network,
    Condition: (row) => row.condition,
    Links: (row) => row.links,
    Coarse: (row) => row.coarse_links,
    "Mean AMI": (row) => row.mean_ami,
  };
  show(
    "network-links",
    table(space.links, linkColumns, "No interaction network is linked to this space."),
  );
}

function drawMap({ nodes, edges }, colouring, isShown) {
  const links = edges.map(({ source, target }) => [nodes[source], nodes[target]]);
  const mostLinks = Math.max(...nodes.map((node) => node.degree));
  const wires = (kept, color) => {
    const along = (side) => kept.flatMap(([from, to]) => [from[side], to[side], null]);
    return {
      x: along("x"),
      y: along("y"),
      mode: "lines",
      line: { color, width: 1 },
      hoverinfo: "skip",
      showlegend: false,
    };
  };
  const points = (subset, name, marker) => ({
    name,
    mode: "markers",
    x: subset.map((node) => node.x),
    y: subset.map((node) => node.y),
    text: subset.map(
      (node) =>
        `${plain(node.condition)}<br>${node.n_clusters} clusters at Markov time ${number(node.markov_time)}`,
    ),
    hovertemplate: "%{text}<extra></extra>",
    marker: {
      size: subset.map((node) => 5 + 13 * Math.sqrt(node.degree / mostLinks)),
      line: {
        color: subset.map((node) => (node.joint ? INK : "white")),
        width: subset.map((node) => (node.joint ? 1.5 : 0.5)),
      },
      opacity: 1,
      ...marker,
    },
  });
  const shown = nodes.filter(isShown).sort((a, b) => a.joint - b.joint);
  const byKind = (kinds, label) =>
    kinds.map((kind, k) => {
      const ofKind = shown.filter((node) => node[colouring] === kind);
      return points(ofKind, label(kind), distinctMarker(k));
    });
  const counts = [2, 5, 10, 20, 50];
  const colorbar = { ...colourBar("Clusters"), tickvals: counts.map(Math.log), ticktext: counts };
  const traces = {
    condition: () => byKind(names, (name) => plain(shortened(name))),
    group: () => byKind(groupsOf(nodes), (group) => `group ${group}`),
    n_clusters: () => [
      points(shown, "", {
        color: shown.map((node) => Math.log(node.n_clusters)),
        colorscale: "Viridis",
        colorbar,
      }),
    ],
  }[colouring]();
  const side = () => ({ visible: false });
  const layout = {
    xaxis: side(),
    yaxis: side(),
    showlegend: colouring !== "n_clusters",
    legend: { itemsizing: "constant" },
    margin: { l: 4, t: 4, b: 4 },
  };
  const strong = links.filter((ends) => ends.every(isShown));
  plot("space-map", [wires(links, "#eceef2"), wires(strong, "#a3aab7"), ...traces], layout);
}

const groupsOf = (nodes) => [...new Set(nodes.map((node) => node.group))].sort((a, b) => a - b);

function drawGroups(nodes) {
  const groups = groupsOf(nodes);
  const shares = names.map((name) => {
    const inCondition = nodes.filter((node) => node.condition === name);
    const count = (group) => inCondition.filter((node) => node.group === group).length;
    return groups.map((group) => (100 * count(group)) / (inCondition.length || 1));
  });
  const trace = {
    type: "heatmap",
    z: shares,
    zmin: 0,
    colorscale: [
      [0, "#f3f5f8"],
      [1, "#0a4f8a"],
    ],
    colorbar: colourBar("% of the condition's clusterings"),
    text: names.map((name) => groups.map(() => plain(name))),
    hovertemplate: "%{text}: %{z:.0f}%<extra></extra>",
    xgap: 1,
    ygap: 1,
  };
  plot("space-groups", [trace], {
    xaxis: axis("Group", namedAxis(groups.map(String))),
    yaxis: { ...namedAxis(names), autorange: "reversed" },
  });
}
