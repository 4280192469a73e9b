// Turns the server's data into a curve: what the chart, the cursor and the download read.

/**
 * The lines that may be drawn beside the estimate, the topmost first. `key` names an array of a band or of its view,
 * or a field of a slot. A line that is listed here gets its trace, legend entry, readout row and CSV column.
 */
const LINES = [
  { key: "census", label: "Census", colour: "census", width: 1.4 },
  { key: "truth", label: "True mean", colour: "truth", width: 1.2 },
  { key: "robustMean", label: "Robust mean", colour: "robust", width: 1.2 },
  { key: "forecast", label: "Forecast", colour: "forecast", width: 1.4, dash: "6px,3px" },
  { key: "expected", label: "Expected", colour: "expected", width: 1.4, dash: "3px,3px" },
  { key: "lastWeek", label: "Last week", colour: "last-week", width: 1, lag: 7 * DAY },
];

const hasValue = values => values.some(value => value != null);
const valuesWithin = ({ times }, values, [from, to]) =>
  values.filter((_, slot) => times[slot] >= from && times[slot] <= to);
const linesOf = read => Object.fromEntries(LINES.map(line => [line.key, read(line)]));
const firingIn = (alerts, domain) => alerts.filter(alert => alert.state === "firing" && alert.domain === domain);

/** When an alert began to fire. One that an earlier release stored has only the time of its change. */
const startOf = alert => Date.parse(alert.since ?? alert.time);

/** Each slot whose wave differs from that of the last slot with one. */
function changesOfWave(times, waves) {
  const known = times.map((time, slot) => ({ time, wave: waves[slot] })).filter(({ wave }) => wave != null);
  return known.filter(({ wave }, index) => index > 0 && wave !== known[index - 1].wave);
}

/** One domain's window, with its slots' starts in Unix milliseconds. */
function liveCurve(domain, data) {
  const { band } = domain;
  const start = Date.parse(band.start), step = band.intervalSeconds * SECOND;
  const times = band.mean.map((_, slot) => start + slot * step);
  const populations = data.populations.filter(population => population.domain === band.domain);
  const waves = times.map(time => band.waves?.findLast(({ from }) => !from || Date.parse(from) <= time)?.wave ?? 1);
  return {
    ...band,
    ...linesOf(({ key }) => domain[key] ?? band[key] ?? []),
    step,
    times,
    waves,
    newWaves: changesOfWave(times, waves),
    score: domain.score,
    settled: Math.max(0, times.length - domain.provisionalSlots),
    zone: new Zone(data.zone),
    firing: firingIn(data.alerts, band.domain),
    populations,
    hasLoad: populations.length > 0,
    isPast: false,
  };
}

/** One domain's stored slots. Their bounds are pointwise, so whatever shows them must ask `isPast`. */
function pastCurve(survey, domain, past) {
  const rows = new Map(past.slots.filter(row => row.domain === domain).map(row => [Date.parse(row.time), row]));
  const step = past.intervalSeconds * SECOND, start = Date.parse(past.start);

  // Local midnight need not be the start of a slot.
  const [anchor = start] = rows.keys();
  const first = start + (anchor - start) % step;
  const times = Array.from({ length: Math.ceil((Date.parse(past.end) - first) / step) }, (_, n) => first + n * step);
  const column = key => times.map(time => rows.get(time)?.[key] ?? null);
  const levels = new Set([...rows.values()].map(row => row.confidence));
  const populations = past.populations.filter(population => population.domain === domain);
  const keys = ["mean", "lower", "upper", "responseRate", "populationSize", "mw", "lowerMw", "upperMw"];
  return {
    ...Object.fromEntries(keys.map(key => [key, column(key)])),
    ...linesOf(({ key }) => column(key)),
    survey,
    domain,
    unit: "kWh",
    end: past.end,
    day: [past.dayStart, past.dayEnd].map(Date.parse),
    confidence: levels.size === 1 ? [...levels][0] : null,
    confidences: column("confidence"),
    step,
    times,
    waves: column("wave"),
    newWaves: changesOfWave(times, column("wave")),
    settled: times.length,
    zone: new Zone(past.zone),
    firing: firingIn(past.alerts, domain),
    populations,
    hasLoad: populations.length > 0 || hasValue(column("mw")),
    isPast: true,
  };
}

/** The level of a slot's bounds. Stored slots differ in it if the survey's confidence was edited. */
const confidenceAt = (curve, slot) => curve.confidences?.[slot] ?? curve.confidence;

/**
 * The same curve as the average power of all of the domain's meters. A stored slot may have its own load and count.
 * Any other takes the population of its wave.
 */
function inMegawatts(curve) {
  const { populations, times, waves, mw } = curve;
  const own = waves.map((wave, slot) => mw?.[slot] == null
    ? populations.find(population => population.wave === wave)
    : { meters: curve.populationSize[slot] });
  const earlier = lag => times.map(time => populations.findLast(({ from }) => Date.parse(from) <= time - lag));
  const scale = (values, counts, stored) => values.map((value, slot) => {
    if (stored && mw[slot] != null) return stored[slot];
    return value == null || !counts[slot] ? null : value * counts[slot].meters * (HOUR / curve.step) / 1000;
  });

  // The mean's bounds leave out the error of an estimated count, so they would be too narrow for the load.
  const exact = own.map(population => population?.isEstimated ? null : population);
  const scaled = {
    ...curve,
    ...linesOf(({ key, lag }) => scale(curve[key], lag ? earlier(lag) : own)),
    unit: "MW",
    mean: scale(curve.mean, own, mw),
    lower: scale(curve.lower, exact, curve.lowerMw),
    upper: scale(curve.upper, exact, curve.upperMw),
    countIsEstimated: own.some(population => population?.isEstimated),
  };
  return { ...scaled, peak: peakOf(scaled) };
}

/** The highest slot. The band's highest bounds hold the true maximum, provided that every slot has them. */
function peakOf({ times, mean, lower, upper, countIsEstimated }) {
  if (!hasValue(mean)) return null;
  const [, highest] = extremes(mean);
  const limits = countIsEstimated ? {} : { lower: extremes(lower)[1], upper: extremes(upper)[1] };
  return { time: new Date(times[mean.indexOf(highest)]).toISOString(), mean: highest, ...limits };
}

/** The index of the slot that starts at a time. It may lie outside the curve. */
const slotAt = (curve, time) => Math.round((time - curve.times[0]) / curve.step);

const domainLabel = name => name === "all" ? "All meters" : name;

/** The colour's name of each domain that is compared with the chosen one. */
const COMPARED = ["compared-1", "compared-2", "compared-3", "compared-4", "compared-5"];
