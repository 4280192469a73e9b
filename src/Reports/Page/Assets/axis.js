// The time axis. It runs in real time and only its labels are local, so a change of clocks neither folds nor tears
// the curve.

const TICK_STEPS = [
  ...[1, 5, 15].map(n => n * SECOND), ...[1, 5, 15, 30].map(n => n * MINUTE),
  ...[1, 2, 3, 6, 12].map(n => n * HOUR), ...[1, 2, 7, 14, 28, 91, 364].map(n => n * DAY),
];

/** Ticks at round local times, at most about `most` of them. */
function timeTicks([from, to], zone, most) {
  const step = TICK_STEPS.find(step => (to - from) / step <= most) ?? TICK_STEPS.at(-1);
  const tickvals = [];
  for (const period of zone.periods) {
    for (let time = Math.ceil((from + period.offset) / step) * step - period.offset; time <= to; time += step) {
      if (zone.periodAt(time) === period) tickvals.push(time);
    }
  }

  const startsDay = index => index === 0 || zone.date(tickvals[index]) !== zone.date(tickvals[index - 1]);
  const clockLabel = (time, index) => zone.clock(time) + (startsDay(index) ? `<br>${zone.date(time)}` : "");
  const ticktext = tickvals.map(step >= DAY ? time => zone.date(time).replace(" ", "<br>") : clockLabel);
  return { tickvals, ticktext };
}

/** The part of the window on show. It stays put as the window rolls, unless it shows the newest slot. */
class Zoom {
  span = Infinity;

  /** Null while following. */
  end = null;

  /** The least and greatest time that can be shown. Half a slot of room keeps the outer points whole. */
  static limits({ times, step }) {
    return [times[0] - step / 2, times.at(-1) + step / 2];
  }

  range(curve) {
    const [first, last] = Zoom.limits(curve);
    const span = Math.min(this.span, last - first);
    const end = clamp(this.end ?? last, first + span, last);
    return [end - span, end];
  }

  set(curve, from, to) {
    const [first, last] = Zoom.limits(curve);
    const span = Math.max(to - from, 4 * curve.step);
    this.span = span >= last - first ? Infinity : span;
    this.end = this.span === Infinity || to >= last - curve.step / 2 ? null : to;
  }

  showLatest(span) {
    this.span = span;
    this.end = null;
  }

  shift(curve, by) {
    const [from, to] = this.range(curve);
    this.set(curve, from + by, to + by);
  }

  scale(curve, factor, centre) {
    const [from, to] = this.range(curve);
    this.set(curve, centre - (centre - from) * factor, centre + (to - centre) * factor);
  }
}
