// Reads one slot's values, by mouse, finger or keyboard alike.

class Cursor {
  plot = $("#plot");

  /** Where the pointer is, in pixels from the plot's left. The slot under it changes as the window rolls. */
  pointer = null;

  /** The start of the slot that the keyboard chose. */
  chosen = null;

  constructor(chart) {
    this.chart = chart;
    for (const type of ["pointermove", "pointerdown"]) {
      this.plot.addEventListener(type, event =>
        this.place(event.clientX - this.plot.getBoundingClientRect().left, null));
    }

    this.plot.addEventListener("pointerleave", event => event.pointerType === "mouse" && this.place(null, this.chosen));
    addEventListener("pointerdown", event => this.plot.contains(event.target) || this.place(null, null));
    this.plot.addEventListener("pointercancel", () => this.place(null, null));
    this.plot.addEventListener("blur", () => this.place(null, null));
    this.plot.addEventListener("keydown", event => {
      const isShortcut = event.ctrlKey || event.metaKey || event.altKey;
      if (chart.curve && !isShortcut && this.press(event.key)) event.preventDefault();
    });
  }

  /** The index of the slot under the cursor, or null. */
  get slot() {
    const { curve, margin, range: [from, to] } = this.chart;
    if (this.pointer === null && this.chosen === null) return null;
    const time = this.chosen
      ?? from + (to - from) * (this.pointer - margin.l) / (this.plot.clientWidth - margin.l - margin.r);
    const index = time => (time - curve.times[0]) / curve.step;
    return clamp(Math.round(index(time)), Math.ceil(index(from)), Math.floor(index(to)));
  }

  place(pointer, chosen) {
    this.pointer = pointer;
    this.chosen = chosen;
    this.draw();
  }

  /** Returns whether the key means something here. */
  press(key) {
    const { curve, range: [from, to] } = this.chart;
    const { slot } = this, leap = Math.ceil(DAY / curve.step);
    const move = { ArrowLeft: -1, ArrowRight: 1, PageUp: -leap, PageDown: leap, Home: -Infinity, End: Infinity }[key];
    const factor = { "+": 0.5, "=": 0.5, "-": 2 }[key];
    if (move) {
      // The first arrow lands on the newest slot on show.
      const target = slot === null && isFinite(move) ? curve.times.findLastIndex(time => time <= to) : slot + move;
      const time = curve.times[clamp(target, 0, curve.times.length - 1)];
      const by = time - clamp(time, from + curve.step / 2, to - curve.step / 2);
      if (by !== 0) this.chart.onRange([from + by, to + by], true);
      this.place(null, time);
      const spans = [...$("#readout").querySelectorAll("span")];
      setText($("#spoken"), spans.map(span => span.textContent).join(", "));
    } else if (factor) {
      const centre = slot === null ? this.chart.centre ?? to : curve.times[slot];
      this.chart.onRange([from, to].map(end => centre + (end - centre) * factor), true);
    } else if (key === "0" || key === "Escape") {
      this.chart.showSpan(Infinity);
      this.place(null, null);
    } else {
      return false;
    }
    return true;
  }

  draw() {
    const readout = $("#readout"), hairline = $("#hairline");
    const slot = this.chart.curve && this.slot;
    readout.hidden = hairline.hidden = slot === null;
    if (slot === null) return;

    const { curve, margin, range: [from, to] } = this.chart;
    const width = this.plot.clientWidth;
    const x = margin.l + (width - margin.l - margin.r) * (curve.times[slot] - from) / (to - from);
    readout.replaceChildren(...readoutRows(curve, slot));
    const left = x > width / 2 ? x - readout.offsetWidth - 14 : x + 14;
    readout.style.left = `${clamp(left, 0, width - readout.offsetWidth)}px`;
    Object.assign(hairline.style, { left: `${x}px`, top: `${margin.t}px`, bottom: `${margin.b}px` });
  }
}

function readoutRows(curve, slot) {
  const { zone, compared } = curve, time = curve.times[slot], mean = curve.mean[slot];
  const amount = (value, scale = mean ?? value) => value == null ? null : `${number(value, scale)} ${curve.unit}`;
  const rate = curve.responseRate[slot];
  const rows = [
    { key: "mean", label: compared.length > 0 ? domainLabel(curve.domain) : "Estimate", value: amount(mean) ?? "none" },
    curve.lower[slot] != null && {
      key: "band",
      label: `${percent(confidenceAt(curve, slot))} ${curve.isPast ? "pointwise" : "band"}`,
      value: bounds(curve.lower[slot], curve.upper[slot], mean),
    },
    ...compared.map((other, index) => {
      const value = other.mean[slotAt(other, time)];
      const label = domainLabel(other.domain);
      return { key: "compared", label, colour: COMPARED[index], value: amount(value, value) ?? "none" };
    }),
    ...LINES.map(line => ({ ...line, value: amount(curve[line.key][slot]) })),
    rate !== null && { key: "response", label: "Response", value: percent(rate) },
    slot >= curve.settled && { key: "provisional", label: "Provisional", value: "may be revised" },
    ...curve.newWaves.filter(change => change.time === time)
      .map(({ wave }) => ({ key: "wave", label: "New wave", value: `wave ${wave}` })),
    ...curve.firing.filter(alert => startOf(alert) === time)
      .map(alert => ({ key: "alert", label: "Alert", value: alert.rule })),
  ];
  return [
    element("p", "",
      element("span", "", `${zone.moment(time)} to ${zone.clock(time + curve.step)} ${zone.periodAt(time).name}`)),
    ...rows.filter(row => row && row.value !== null).map(({ key, label, value, colour, dash }) =>
      element("p", "", swatch(element("span", "", label), key, colour, dash), element("span", "", value))),
  ];
}
