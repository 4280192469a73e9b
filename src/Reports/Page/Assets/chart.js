// The chart: its layout, and the controls that change what is on show.

class Chart {
  node = $("#chart");
  zoom = new Zoom();
  curve = null;

  /** Called after each drawing. */
  onDraw = () => {};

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
    for (const button of document.querySelectorAll("#legend button")) {
      button.addEventListener("click", () => {
        button.ariaPressed = this.muted.delete(button.dataset.key);
        if (button.ariaPressed === "false") this.muted.add(button.dataset.key);
        this.draw();
      });
    }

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
    const curve = { ...this.curve, ...Object.fromEntries([...this.muted].map(key => [key, []])) };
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
    const [first, last] = Zoom.limits(this.curve), [from, to] = this.range;
    for (const button of document.querySelectorAll("#zoom button")) {
      const { hours, pan } = button.dataset;
      if (hours) {
        const pressed = this.zoom.span === hours * HOUR && this.zoom.end === null;
        button.ariaPressed = pressed;
        button.hidden = !pressed && isFinite(hours)
          && (hours * HOUR >= last - first || hours * HOUR < 4 * this.curve.step);
      } else {
        button.ariaDisabled = pan < 0 ? from <= first : to >= last;
      }
    }
  }
}
