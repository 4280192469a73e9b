// Numbers, times and elements. Numbers follow the same rules as the terminal's (Figures.cs).

const SECOND = 1000, MINUTE = 60 * SECOND, HOUR = 60 * MINUTE, DAY = 24 * HOUR;
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

const $ = selector => document.querySelector(selector);
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

/** The least and the greatest of the values that are there. */
const extremes = values => values.reduce(
  ([least, most], value) => value == null ? [least, most] : [Math.min(least, value), Math.max(most, value)],
  [Infinity, -Infinity]);

/** Strings become text nodes. The page never builds markup from a string, so users' names stay text. */
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

/** Leaves unchanged text alone, which keeps a selection and spares a screen reader. */
function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** With the decimals that show three digits of `scale`, so that related figures line up. */
function number(value, scale = value) {
  const decimals = scale === 0 ? 0 : clamp(2 - Math.floor(Math.log10(Math.abs(scale))), 0, 12);
  const rounded = Number(value.toFixed(decimals)) + 0; // Adding zero turns −0 into 0.
  return rounded.toLocaleString("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

const bounds = (lower, upper, scale) => `${number(lower, scale)} to ${number(upper, scale)}`;
const count = (value, noun) => `${value.toLocaleString("en-US")} ${noun}${value === 1 ? "" : "s"}`;

/** Never rounded up to 100%, which means all. */
const percent = share => `${Math.min(Math.round(share * 1000), share < 1 ? 999 : Infinity) / 10}%`;

/** An exact length, in the largest unit that divides it. */
function duration(ms) {
  const [size, unit] = [[DAY, "d"], [HOUR, "h"], [MINUTE, "min"], [SECOND, "s"]].find(([size]) => ms % size === 0);
  return `${ms / size} ${unit}`;
}

function ago(ms) {
  const [size, unit] = [[DAY, "d"], [HOUR, "h"], [MINUTE, "min"]].find(([size]) => ms >= 2 * size) ?? [SECOND, "s"];
  return ms < 2 * SECOND ? "just now" : `${Math.floor(ms / size)} ${unit} ago`;
}

/** The survey's wall clock, from offsets that the server worked out. The browser's own zone plays no part. */
class Zone {
  constructor(periods) {
    this.periods = periods.map(({ from, offsetSeconds, name }) =>
      ({ from: Date.parse(from), offset: offsetSeconds * SECOND, name }));
  }

  periodAt(time) {
    return this.periods.findLast(period => period.from <= time) ?? this.periods[0];
  }

  /** A date whose UTC fields read as the wall clock. */
  wall(time) {
    return new Date(time + this.periodAt(time).offset);
  }

  clock(time) {
    const wall = this.wall(time);
    return wall.toISOString().slice(11, wall.getUTCSeconds() ? 19 : 16);
  }

  day(time) {
    const wall = this.wall(time);
    return `${WEEKDAYS[wall.getUTCDay()]} ${wall.getUTCDate()}`;
  }

  date(time) {
    return `${this.day(time)} ${MONTHS[this.wall(time).getUTCMonth()]}`;
  }

  isoDate(time) {
    return this.wall(time).toISOString().slice(0, 10);
  }

  moment(time) {
    return `${this.date(time)} ${this.clock(time)}`;
  }

  stamp(time) {
    return `${this.date(time)} ${this.wall(time).getUTCFullYear()} ${this.clock(time)}`;
  }
}
