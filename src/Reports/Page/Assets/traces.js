// What the chart draws. Plotly reads its labels as markup, so it is given numbers and fixed words, and never a name.

/** Runs of consecutive slots that have a value, within [from, to). A gap ends a run. */
function runs(values, from = 0, to = values.length) {
  const found = [];
  for (let slot = from; slot < to; slot++) {
    if (values[slot] == null) continue;
    if (slot === from || values[slot - 1] == null) found.push([]);
    found.at(-1).push(slot);
  }
  return found;
}

/** The points of one run. A lone slot becomes a short level stretch, since a line through one point is invisible. */
function points({ times, step }, values, run) {
  return run.length === 1
    ? [-0.4, 0.4].map(side => [times[run[0]] + side * step, values[run[0]]])
    : run.map(slot => [times[slot], values[slot]]);
}

function trace(name, pieces, style) {
  const joined = pieces.flatMap(piece => [...piece, [null, null]]);
  return { name, type: "scatter", mode: "lines", x: joined.map(([x]) => x), y: joined.map(([, y]) => y), ...style };
}

/** A level stretch for each slot. Beside a slot that is not stored it drops to the axis, so that no gap is filled. */
function responseSteps({ times, step, responseRate: rates }) {
  return runs(rates).map(run => run.flatMap(slot => {
    const start = times[slot] - step / 2, end = times[slot] + step / 2;
    return [
      ...rates[slot - 1] === null ? [[start, 0]] : [],
      [start, rates[slot]],
      [end, rates[slot]],
      ...rates[slot + 1] === null ? [[end, 0]] : [],
    ];
  }));
}

function traces(curve, colour, weight) {
  const { times, settled } = curve;
  const lineOf = (owner, name, values, stroke, ...part) =>
    trace(name, runs(values, ...part).map(run => points(owner, values, run)),
      { line: { ...stroke, width: stroke.width * weight } });
  const line = (...parts) => lineOf(curve, ...parts);
  const band = (name, style, ...part) => trace(
    name,
    runs(curve.lower, ...part).map(run =>
      [...points(curve, curve.upper, run), ...points(curve, curve.lower, run).reverse()]),
    { fill: "toself", line: { width: 0 }, ...style });

  // The provisional part starts from the last settled slot, so that the two join.
  const firm = [0, settled];
  const provisional = [settled === times.length ? settled : Math.max(0, settled - 1), times.length];

  // Pointwise bounds are outlined and barely filled, so that no picture of them passes for the band.
  const outline = { color: colour("mean"), width: 0.8 * weight, dash: "1px,3px" };
  return [
    curve.isPast
      ? band("pointwise", { fillcolor: colour("band-provisional"), line: outline }, ...firm)
      : band("band", { fillcolor: colour("band") }, ...firm),
    band("provisionalBand", { fillcolor: colour("band-provisional") }, ...provisional),
    ...LINES.toReversed().map(({ key, colour: name, width, dash }) =>
      line(key, curve[key], { color: colour(name), width, dash })),
    ...curve.compared.map((other, index) =>
      lineOf(other, COMPARED[index], other.mean, { color: colour(COMPARED[index]), width: 1.6 })),
    line("mean", curve.mean, { color: colour("mean"), width: 1.8 }, ...firm),
    line("provisionalMean", curve.mean, { color: colour("mean"), width: 1.8, dash: "2px,2px" }, ...provisional),
    trace("response", responseSteps(curve), {
      yaxis: "y2", fill: "tozeroy", fillcolor: colour("response-fill"),
      line: { color: colour("response"), width: 1.3 * weight },
    }),
  ];
}

/** Fits what is on show. The whole window also takes in zero, to keep swings in proportion. */
function valueRange(curve, [from, to], whole) {
  const within = (owner, values) =>
    valuesWithin(owner, values, [from - owner.step, to + owner.step]).filter(value => value != null);
  const shown = [
    ...["lower", "upper", "mean", ...LINES.map(({ key }) => key)].flatMap(key => within(curve, curve[key])),
    ...curve.compared.flatMap(other => within(other, other.mean)),
  ];
  if (whole || shown.length === 0) shown.push(0);
  const [least, most] = extremes(shown);
  const room = (most - least) * 0.05 || Math.abs(most) * 0.05 || 1;
  return [least === 0 ? 0 : least - room, most + room];
}

function shapes(curve, colour) {
  const upright = (x0, x1, style) => ({ xref: "x", yref: "paper", x0, x1, y0: 0, y1: 1, ...style });
  const marks = curve.firing.map(startOf)
    .map(time => upright(time, time, { type: "line", line: { color: colour("bad"), width: 1.3, dash: "5px,4px" } }));
  for (const { time } of curve.newWaves) {
    const edge = time - curve.step / 2;
    marks.push(upright(edge, edge, { name: "wave", type: "line", line: { color: colour("muted"), width: 1.3 } }));
  }
  if (curve.at) {
    const line = { color: colour("marked"), width: 9 };
    marks.unshift(upright(curve.at, curve.at, { name: "at", type: "line", layer: "below", line }));
  }
  if (curve.settled < curve.times.length) {
    const style = { type: "rect", layer: "below", fillcolor: colour("shade"), line: { width: 0 } };
    marks.push(upright(curve.times[curve.settled] - curve.step / 2, limitsOf(curve)[1], style));
  }
  return marks;
}

/** Each new wave's number, beside its line, on the side that has more room. */
function waveLabels({ newWaves, step }, [from, to]) {
  return newWaves.filter(({ time }) => time > from && time <= to).map(({ wave, time }) => ({
    text: `Wave ${Number(wave)}`, xref: "x", yref: "paper", x: time - step / 2, y: 1,
    xanchor: time > (from + to) / 2 ? "right" : "left", yanchor: "top", showarrow: false,
  }));
}
