// The chart: its layout, and the controls that change what is on show.

class Chart {
  node = $("#chart");
  zoom = new Zoom();
  curve = null;

  /** Called after each drawing. */
  onDraw = () => {};

  /** Where there is a past to go to: called with a time and a span, when a step would leave the curve. */
  onBeyond = null;

  /** The end of the survey's window. */
  newest = Infinity;

  /** A redraw would cancel a drag, so updates wait for its end. */
  dragging = false;

  listening = false;

  /** The curves that were switched off in the legend. */
  muted = new Set();

  constructor() {
    this.node.addEventListener("pointerdown", event => {
      this.dragging = event.pointerType === "mouse" && event.button === 0;
    });
    for (const type of ["pointerup", "pointercancel", "blur"]) {
      addEventListener(type, () => this.dragging && setTimeout(() => { this.dragging = false; this.draw(); }));
    }

    new ResizeObserver(() => this.draw()).observe(this.node);
    for (const button of document.querySelectorAll("#zoom button")) {
      const { hours, pan } = button.dataset;
      button.addEventListener("click", () => {
        if (hours) this.showSpan(hours * HOUR);
        else this.pan(Number(pan));
        this.draw();
      });
    }
  }

  get range() {
    return this.zoom.range(this.curve);
  }

  /** The curve without the lines that are switched off. */
  get shown() {
    return { ...this.curve, ...Object.fromEntries([...this.muted].map(key => [key, []])) };
  }

  /** Switches a line, and returns whether it is now on. */
  toggle(key) {
    const isOn = this.muted.delete(key);
    if (!isOn) this.muted.add(key);
    this.draw();
    return isOn;
  }

  /** The window is zoomed at its newest end, and the past around what is on show. */
  showSpan(span) {
    const [from, to] = this.range;
    if (this.curve.isPast && isFinite(span)) this.zoom.scale(this.curve, span / (to - from), (from + to) / 2);
    else this.zoom.showLatest(span);
  }

  /** Whether the curve ends here, going earlier (−1) or later (1). */
  isAtEdge(direction) {
    const [first, last] = Zoom.limits(this.curve), [from, to] = this.range;
    return direction < 0 ? from <= first : to >= last;
  }

  canPan(direction) {
    if (!this.isAtEdge(direction)) return true;
    const hasLater = this.curve.isPast && Date.parse(this.curve.end) < this.newest;
    return this.onBeyond !== null && (direction < 0 || hasLater);
  }

  pan(direction) {
    if (!this.canPan(direction)) return;
    const [from, to] = this.range, by = direction * (to - from) / 2;
    const edge = direction < 0 ? from : to;
    if (this.isAtEdge(direction)) this.onBeyond(edge + direction * this.curve.step, [from + by, to + by]);
    else this.zoom.shift(this.curve, by);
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
    const curve = this.shown;
    Plotly.react(this.node, traces(curve, colour, weight), this.layout(curve, colour, style.fontFamily, rem), config);
    this.listen();
    this.markButtons();
    this.onDraw();
  }

  layout(curve, colour, family, rem) {
    const { range } = this;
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
        ...axis,
        ...timeTicks(range, curve.zone, Math.min(curve.times.length, width / ((width > 600 ? 5.8 : 4.4) * rem))),
        type: "linear", range, anchor: "y2", fixedrange: false, zeroline: false, tickangle: 0,
        ticklabeloverflow: "hide past div",
      },
      yaxis: { ...axis, domain: [0.21, 1], range: values, nticks: 8, exponentformat: "none", separatethousands: true },
      yaxis2: { ...axis, domain: [0, 0.12], range: [0, 1.04], tickvals: [0, 1], ticktext: ["0%", "100%"] },
      shapes: shapes(curve, colour),
      annotations: [
        { text: "Response rate", xref: "paper", yref: "paper", x: 0, y: 0.125,
          xanchor: "left", yanchor: "bottom", showarrow: false },
        ...waveLabels(curve, range),
      ],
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
    const [first, last] = Zoom.limits(this.curve), { span, end } = this.zoom;
    for (const button of document.querySelectorAll("#zoom button")) {
      const { hours, pan } = button.dataset;
      if (hours) {
        const pressed = Math.round(span) === hours * HOUR && (end === null || this.curve.isPast);
        button.ariaPressed = pressed;
        button.hidden = !pressed && isFinite(hours)
          && (hours * HOUR >= last - first || hours * HOUR < 4 * this.curve.step);
      } else {
        button.ariaDisabled = !this.canPan(Number(pan));
      }
    }
  }
}
