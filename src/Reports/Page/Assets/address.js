// The page's address, which alone says what is on show. The controls change it, and the page is drawn from it.

/** A time needs its offset, since the browser's own zone must play no part. */
const isTime = text => /T.*(Z|[+-]\d\d:\d\d)$/.test(text) && isFinite(Date.parse(text));
const utc = time => new Date(time).toISOString().replace(".000", "");

/** Each part of an address, in order, with the test of its text. */
const PARTS = {
  survey: Boolean,
  domain: Boolean,
  compare: Boolean,
  unit: text => text === "MW" || text === "kWh",
  hide: text => LINES.some(({ key }) => key === text),
  at: isTime,
  day: text => /^\d{4}-\d\d-\d\d$/.test(text),
  from: (text, query) => isTime(text) && isTime(query.get("to")) && Date.parse(text) < Date.parse(query.get("to")),
  to: (_, query) => PARTS.from(query.get("from"), query),
  hours: text => Number(text) > 0 && isFinite(text),
};

const queryOf = parts => String(new URLSearchParams(Object.keys(PARTS).flatMap(key =>
  [parts[key] ?? []].flat().map(text => [key, text])))).replaceAll("%3A", ":");

/** Each part's text or null, but a list for `compare` and `hide`. `ignored` lists those that are unknown or wrong. */
function readAddress(search) {
  const query = new URLSearchParams(search);
  const address = { ignored: [...query].filter(([key]) => !Object.hasOwn(PARTS, key)).map(part => part.join("=")) };
  for (const [key, isValid] of Object.entries(PARTS)) {
    const given = [...new Set(query.getAll(key))].filter(Boolean);
    const valid = given.filter(text => isValid(text, query));
    address[key] = key === "compare" || key === "hide" ? valid : valid[0] ?? null;
    address.ignored.push(...given.filter(text => !valid.includes(text)).map(text => `${key}=${text}`));
  }
  return address;
}

const NO_SPAN = { day: null, from: null, to: null, hours: null };

/** The address of a domain's curve around a time. */
const partsAround = (domain, time) => ({ ...NO_SPAN, domain, at: utc(time) });

/** The slots that an address names start within these two times. Null if it gives none. */
const spanOf = ({ from, to }) => from && [Date.parse(from), Date.parse(to)];

/** The day or time whose stored slots an address asks for, or null if it asks for the window that a band holds. */
function pastDayOf(address, band) {
  if (address.day) return address.day;
  const span = spanOf(address);
  const centre = span ? (span[0] + span[1]) / 2 : address.at && !address.hours ? Date.parse(address.at) : null;
  return centre === null || centre >= Date.parse(band?.start) ? null : utc(centre);
}

/** The least and greatest time that can be shown. Half a slot of room keeps the outer points whole. */
const limitsOf = ({ times, step }) => [times[0] - step / 2, times.at(-1) + step / 2];

/** The nearest range that has four or more whole slots of the curve. */
function fit(curve, [from, to]) {
  const [first, last] = limitsOf(curve), whole = length => Math.round(length / curve.step) * curve.step;
  const span = Math.min(Math.max(whole(to - from), 4 * curve.step), last - first);
  const end = clamp(first + whole((from + to + span) / 2 - first), first + span, last);
  return [end - span, end];
}

/** The range of the chart's axis that an address asks for. */
function rangeOf(address, curve) {
  const [first, last] = limitsOf(curve), onAxis = time => time - curve.step / 2;
  if (address.from) return fit(curve, spanOf(address).map(onAxis));
  if (address.day && curve.isPast) return fit(curve, curve.day.map(onAxis));
  if (address.hours) return fit(curve, [last - address.hours * HOUR, last]);
  if (!address.at) return [first, last];
  return fit(curve, [-24, 24].map(slots => onAxis(Date.parse(address.at)) + slots * curve.step));
}

/** The address of a range of the axis, on the stored slots around a day or else on the window. */
function partsOfRange(curve, range, day) {
  const [from, to] = range.map(time => utc(time + curve.step / 2));
  return { ...NO_SPAN, day, from, to };
}

/** The address of a range within the curve. One that ends at the window's newest slot moves on with it. */
function partsWithin(curve, range, address) {
  const [first, last] = limitsOf(curve), [from, to] = fit(curve, range);
  if (curve.isPast) return partsOfRange(curve, [from, to], curve.zone.isoDate((from + to) / 2));
  if (to < last) return partsOfRange(curve, [from, to], null);
  return { ...NO_SPAN, hours: from === first && !address.at ? null : Number(((to - from) / HOUR).toFixed(4)) };
}
