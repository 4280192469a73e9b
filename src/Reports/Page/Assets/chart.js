// The chart: its layout, and the controls that change what is on show.

class Chart {
  node = $("#chart");

  /** Null while there is nothing to draw. */
  curve = null;

  /** The two ends of the time axis. */
  range = null;

  /** The end of the survey's window. */
  newest = Infinity;

  /** Called after each drawing. */
  onDraw = () => {};

  /** A redraw would cancel a drag, so updates wait for its end. */
  dragging = false;

  /** Whether the last press was a mouse's. */
  byMouse = false;

  listening = false;

  /**
   * The controls only ask for a range. `onRange` gets one on this curve. Where there is a past to go to, `onBeyond`
   * gets one that leaves the curve, with the first time beyond it.
   */
  constructor({ onRange, onBeyond }) {
    Object.assign(this, { onRange, onBeyond });
    this.node.addEventListener("pointerdown", event => {
      this.byMouse = event.pointerType === "mouse";
      this.dragging = this.byMouse && event.button === 0;
    });
    for (const type of ["pointerup", "pointercancel", "blur"]) {
      addEventListener(type, () => this.dragging && setTimeout(() => { this.dragging = false; this.draw(); }));
    }

    new ResizeObserver(() => this.draw()).observe(this.node);
    for (const button of document.querySelectorAll("#zoom button")) {
      const { hours, pan } = button.dataset;
      button.addEventListener("click", () => this.curve && (hours ? this.showSpan(hours * HOUR) : this.pan(+pan)));
    }
  }

  /** The curve without the lines that are switched off. */
  get shown() {
    return { ...this.curve, ...Object.fromEntries(this.curve.hidden.map(key => [key, []])) };
  }

  get isWhole() {
    return this.isAtEdge(-1) && this.isAtEdge(1);
  }

  /** Where a change of span is centred: on a marked time in sight, or amid the past. Null for the window's end. */
  get centre() {
    const { curve: { at, isPast }, range: [from, to] } = this;
    return at > from && at < to ? at : isPast ? (from + to) / 2 : null;
  }

  show(curve, range, newest) {
    Object.assign(this, { curve, range, newest });
    if (curve) this.draw();
    else this.onDraw();
  }

  showSpan(span) {
    const [first, last] = limitsOf(this.curve), end = this.centre === null ? last : this.centre + span / 2;
    this.onRange(isFinite(span) ? [end - span, end] : [first, last]);
  }

  /** Whether the curve ends here, going earlier (−1) or later (1). */
  isAtEdge(direction) {
    const [first, last] = limitsOf(this.curve), [from, to] = this.range;
    return direction < 0 ? from <= first : to >= last;
  }

  canPan(direction) {
    if (!this.isAtEdge(direction)) return true;
    const hasLater = this.curve.isPast && Date.parse(this.curve.end) < this.newest;
    return this.onBeyond !== null && (direction < 0 || hasLater);
  }

  pan(direction) {
    if (!this.canPan(direction)) return;
    const { curve: { step }, range: [from, to] } = this, by = direction * Math.ceil((to - from) / step / 2) * step;
    if (this.isAtEdge(direction)) this.onBeyond([from + by, to + by], direction < 0 ? from - step : to + step);
    else this.onRange([from + by, to + by]);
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
    const values = valueRange(curve, range, this.isWhole);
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
        type: "linear", range: [...range], anchor: "y2", fixedrange: false, zeroline: false, tickangle: 0,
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

    // Plotly counts one tap as two clicks: the touch, and the mouse's events that a browser makes up after it.
    this.node.on("plotly_doubleclick", () => this.byMouse && this.curve && this.showSpan(Infinity));
    this.node.on("plotly_relayout", ({ "xaxis.range[0]": from, "xaxis.range[1]": to }) =>
      from !== undefined && this.curve && this.onRange([from, to]));
  }

  markButtons() {
    const [first, last] = limitsOf(this.curve), span = this.isWhole ? Infinity : this.range[1] - this.range[0];
    for (const button of document.querySelectorAll("#zoom button")) {
      const { hours, pan } = button.dataset;
      if (hours) {
        const pressed = span === hours * HOUR && (this.isAtEdge(1) || this.centre !== null);
        button.ariaPressed = pressed;
        button.hidden = isFinite(hours) && (hours * HOUR >= last - first || hours * HOUR < 4 * this.curve.step);
      } else {
        button.ariaDisabled = !this.canPan(Number(pan));
      }
    }
  }
}
