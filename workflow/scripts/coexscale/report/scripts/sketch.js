// Small charts on canvas, for places that need dozens at once.
import { fitting } from "curves";
import { html, number } from "dom";
import { MUTED } from "plot";

export function pen(canvas, width, height) {
  const density = Math.max(devicePixelRatio, 1);
  [canvas.width, canvas.height] = [width * density, height * density];
  const context = canvas.getContext("2d");
  context.scale(density, density);
  return context;
}

/** The stretches of `x` between nulls, as lists of positions. */
export function stretches(x) {
  const all = [[]];
  x.forEach((value, k) => (value === null ? all.push([]) : all.at(-1).push(k)));
  return all;
}

/** The outline of each stretch of a band, as [x, y] points. */
export const outlines = ({ x, mean, half }) =>
  stretches(x).map((run) => [
    ...run.map((k) => [x[k], mean[k] + half[k]]),
    ...run.reverse().map((k) => [x[k], mean[k] - half[k]]),
  ]);

/**
 * A band and its curve within ±`reach`, with a `geneLine` {x, y} on top if given. `ends` names
 * the first and last time of each stretch.
 */
export function sketch({ band, colour, reach, ends, geneLine, width, height }) {
  const canvas = html("canvas", { "aria-hidden": true, style: `aspect-ratio:${width}/${height}` });
  const context = pen(canvas, width, height);
  const [left, right, top, bottom] = [24, width - 4, 5, height - 14];
  const across = (x) => left + ((x - band.x[0]) / (band.x.at(-1) - band.x[0])) * (right - left);
  const up = (y) => (top + bottom) / 2 - ((y / reach) * (bottom - top)) / 2;
  const path = (pieces) => {
    const drawn = new Path2D();
    for (const piece of pieces) {
      piece.forEach(([x, y], k) => drawn[k ? "lineTo" : "moveTo"](across(x), up(y)));
    }
    return drawn;
  };
  const line = (x, y, strokeStyle, lineWidth) => {
    Object.assign(context, { strokeStyle, lineWidth, lineJoin: "round" });
    context.stroke(
      path(stretches(x).map((run) => run.filter((k) => y[k] !== null).map((k) => [x[k], y[k]]))),
    );
  };
  Object.assign(context, { fillStyle: MUTED, font: "10px system-ui, sans-serif" });
  context.textAlign = "center";
  stretches(band.x).forEach((run, k) => {
    const [from, to] = [run[0], run.at(-1)].map((step) => across(band.x[step]));
    const labels = [from, to].map((at, end) => [at, ends[k][end]]);
    for (const { middle, text } of fitting(labels, from - 2, to + 2))
      context.fillText(text, middle, height - 2);
  });
  context.textAlign = "right";
  for (const y of [-reach, 0, reach]) context.fillText(number(y), left - 4, up(y) + 3);
  context.beginPath();
  context.rect(left - 1, top, width, bottom - top);
  context.clip();
  line([band.x[0], band.x.at(-1)], [0, 0], "#c9ced7", 1);
  context.fillStyle = `${colour}38`;
  context.fill(path(outlines(band)));
  line(band.x, band.mean, colour, 2);
  if (geneLine) line(geneLine.x, geneLine.y, "#000", 1.5);
  return canvas;
}

/** A round limit that holds the values. */
export function roundReach(values) {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0.01);
  return largest > 4 ? Math.ceil(largest) : Math.ceil(largest * 2) / 2;
}
