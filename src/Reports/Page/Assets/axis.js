// The time axis. It runs in real time and only its labels are local, so a change of clocks neither folds nor tears
// the curve.

const TICK_STEPS = [
  ...[1, 5, 15].map(n => n * SECOND), ...[1, 5, 15, 30].map(n => n * MINUTE),
  ...[1, 2, 3, 6, 12].map(n => n * HOUR), ...[1, 2, 7, 14].map(n => n * DAY),
];

/** Ticks at round local times, at most about `most` of them. */
function timeTicks([from, to], zone, most) {
  const step = TICK_STEPS.find(step => (to - from) / step <= most);
  if (!step) return monthTicks([from, to], zone, most);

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

/** Ticks at the starts of local months. The first of each year names it. */
function monthTicks([from, to], zone, most) {
  const months = (to - from) / (365.25 * DAY / 12), year = zone.wall(from).getUTCFullYear();
  const step = [1, 2, 3, 6].find(step => months / step <= most) ?? 12 * Math.ceil(months / most / 12);
  const ticks = Array.from({ length: Math.ceil((months + 12) / step) + 1 }, (_, n) => Date.UTC(year, n * step))
    .map(wall => ({ date: new Date(wall), time: wall - zone.periodAt(wall - zone.periodAt(wall).offset).offset }))
    .filter(({ time }) => time >= from && time <= to);
  const label = ({ date }, index) =>
    MONTHS[date.getUTCMonth()] + (index === 0 || date.getUTCMonth() === 0 ? `<br>${date.getUTCFullYear()}` : "");
  return { tickvals: ticks.map(({ time }) => time), ticktext: ticks.map(label) };
}
