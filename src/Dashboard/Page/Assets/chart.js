// The chart. Plotly reads its labels as markup, so it is given numbers and fixed words, and never a name.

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

function traces(curve, colour, weight) {
  const { times, step, settled } = curve;
  const line = (name, values, stroke, ...part) =>
    trace(name, runs(values, ...part).map(run => points(curve, values, run)), { line: { ...stroke, width: stroke.width * weight } });
  const band = (name, fillcolor, ...part) => trace(
    name,
    runs(curve.lower, ...part).map(run => [...points(curve, curve.upper, run), ...points(curve, curve.lower, run).reverse()]),
    { fill: "toself", fillcolor, line: { width: 0 } });

  // The provisional part starts from the last settled slot, so that the two join.
  const firm = [0, settled], provisional = [settled === times.length ? settled : Math.max(0, settled - 1), times.length];
  const response = curve.responseRate.flatMap((rate, slot) => [[times[slot] - step / 2, rate], [times[slot] + step / 2, rate]]);
  return [
    line("lastWeek", curve.lastWeek, { color: colour("last-week"), width: 1 }),
    band("band", colour("band"), ...firm),
    band("provisionalBand", colour("band-provisional"), ...provisional),
    line("mean", curve.mean, { color: colour("mean"), width: 1.8 }, ...firm),
    line("provisionalMean", curve.mean, { color: colour("mean"), width: 1.8, dash: "2px,2px" }, ...provisional),
    line("truth", curve.truth, { color: colour("truth"), width: 1 }),
    trace("response", [response], {
      yaxis: "y2", fill: "tozeroy", fillcolor: colour("response-fill"), line: { color: colour("response"), width: 1.3 * weight },
    }),
  ];
}

/** Fits what is on show. The whole window also takes in zero, to keep swings in proportion. */
function valueRange(curve, [from, to], whole) {
  const shown = [curve.lower, curve.upper, curve.mean, curve.lastWeek, curve.truth].flatMap(values =>
    values.filter((value, slot) => value != null && curve.times[slot] >= from - curve.step && curve.times[slot] <= to + curve.step));
  if (whole || shown.length === 0) shown.push(0);
  const least = Math.min(...shown), most = Math.max(...shown);
  const room = (most - least) * 0.05 || Math.abs(most) * 0.05 || 1;
  return [least === 0 ? 0 : least - room, most + room];
}

function shapes(curve, colour) {
  const upright = (x0, x1, style) => ({ xref: "x", yref: "paper", x0, x1, y0: 0, y1: 1, ...style });
  const marks = curve.firing.map(alert => Date.parse(alert.time))
    .map(time => upright(time, time, { type: "line", line: { color: colour("bad"), width: 1.3, dash: "5px,4px" } }));
  if (curve.settled < curve.times.length) {
    const style = { type: "rect", layer: "below", fillcolor: colour("shade"), line: { width: 0 } };
    marks.push(upright(curve.times[curve.settled] - curve.step / 2, Zoom.limits(curve)[1], style));
  }
  return marks;
}

class Chart {
  node = $("#chart");
  zoom = new Zoom();
  curve = null;

  /** Called after each drawing. */
  onDraw = () => {};

  /** A redraw would cancel a drag, so updates wait for its end. */
  dragging = false;

  listening = false;

  constructor() {
    this.node.addEventListener("pointerdown", event => { this.dragging = event.pointerType === "mouse" && event.button === 0; });
    for (const type of ["pointerup", "pointercancel", "blur"]) {
      addEventListener(type, () => this.dragging && setTimeout(() => { this.dragging = false; this.draw(); }));
    }

    new ResizeObserver(() => this.draw()).observe(this.node);
    for (const button of document.querySelectorAll("#zoom button")) {
      const { hours, pan } = button.dataset;
      button.addEventListener("click", () => {
        const [from, to] = this.range;
        if (hours) this.zoom.showLatest(hours * HOUR);
        else this.zoom.shift(this.curve, pan * (to - from) / 2);
        this.draw();
      });
    }
  }

  get range() {
    return this.zoom.range(this.curve);
  }

  reset() {
    this.zoom.showLatest(Infinity);
    this.draw();
  }

  draw() {
    if (!this.curve || this.dragging || this.node.clientWidth === 0) return;
    const style = getComputedStyle(document.body);
    const colour = name => style.getPropertyValue(`--${name}`).trim();
    const rem = parseFloat(style.fontSize);
    const weight = (this.node.clientWidth < 500 ? 0.75 : 1) * rem / 14;

    const config = { displayModeBar: false, doubleClick: false, showTips: false, showAxisDragHandles: false };
    Plotly.react(this.node, traces(this.curve, colour, weight), this.layout(colour, style.fontFamily, rem), config);
    this.listen();
    this.markButtons();
    this.onDraw();
  }

  layout(colour, family, rem) {
    const { curve, range } = this;
    const { clientWidth: width, clientHeight: height } = this.node;
    const values = valueRange(curve, range, this.zoom.span === Infinity);
    const labelLength = Math.max(4, ...values.map(value => number(value, 10 * (values[1] - values[0])).length));
    this.margin = { l: Math.round((labelLength * 0.56 + 0.8) * rem), r: 4, t: 6, b: Math.round(2.9 * rem), pad: 4 };

    const axis = { gridcolor: colour("grid"), zerolinecolor: colour("line"), fixedrange: true };
    return {
      width,
      height,
      margin: this.margin,
      font: { family, size: 0.86 * rem, color: colour("muted") },
      paper_bgcolor: "transparent",
      plot_bgcolor: "transparent",
      showlegend: false,
      hovermode: false,
      dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom", // A finger has to be able to scroll the page.
      xaxis: {
        ...axis, ...timeTicks(range, curve.zone, width / ((width > 600 ? 5.8 : 4.4) * rem)),
        type: "linear", range, anchor: "y2", fixedrange: false, zeroline: false, tickangle: 0, ticklabeloverflow: "hide past div",
      },
      yaxis: { ...axis, domain: [0.21, 1], range: values, nticks: 8, exponentformat: "none", separatethousands: true },
      yaxis2: { ...axis, domain: [0, 0.12], range: [0, 1.04], tickvals: [0, 1], ticktext: ["0%", "100%"] },
      shapes: shapes(curve, colour),
      annotations: [{ text: "Response rate", xref: "paper", yref: "paper", x: 0, y: 0.125, xanchor: "left", yanchor: "bottom", showarrow: false }],
    };
  }

  /** Plotly's events exist only once it has drawn. */
  listen() {
    if (this.listening) return;
    this.listening = true;
    this.node.on("plotly_doubleclick", () => this.reset());
    this.node.on("plotly_relayout", ({ "xaxis.range[0]": from, "xaxis.range[1]": to }) => {
      if (from === undefined) return;
      this.zoom.set(this.curve, from, to);
      this.draw();
    });
  }

  markButtons() {
    const [first, last] = Zoom.limits(this.curve), [from, to] = this.range;
    for (const button of document.querySelectorAll("#zoom button")) {
      const { hours, pan } = button.dataset;
      if (hours) {
        const pressed = this.zoom.span === hours * HOUR && this.zoom.end === null;
        button.ariaPressed = pressed;
        button.hidden = !pressed && isFinite(hours) && (hours * HOUR >= last - first || hours * HOUR < 4 * this.curve.step);
      } else {
        button.ariaDisabled = pan < 0 ? from <= first : to >= last;
      }
    }
  }
}
