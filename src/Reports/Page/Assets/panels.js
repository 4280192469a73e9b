// Everything around the chart: figures, lists and pickers.

const contents = new WeakMap();

/** Rebuilds a list only when its items change, so that an update closes no open picker and loses no scroll position. */
function fill(node, items, build) {
  const key = JSON.stringify(items);
  if (contents.get(node) === key) return;
  contents.set(node, key);
  node.replaceChildren(...items.map(build));
}

/** Each choice is a value and its label. */
function showPicker(select, choices, value) {
  fill(select, choices, ([value, label]) => new Option(label, value));
  if (value !== undefined && select.value !== value) select.value = value;
}

function showPickers({ surveys, survey }, domain) {
  const label = ({ name, firingAlerts, refusedEdit }) => {
    const notes = [firingAlerts > 0 && `${firingAlerts} firing`, refusedEdit && "edit refused"].filter(Boolean);
    return notes.length > 0 && name !== survey.name ? `${name} (${notes.join(", ")})` : name;
  };
  showPicker($("#survey"), surveys.map(entry => [entry.name, label(entry)]), survey?.name);
  showPicker($("#domain"), (survey?.domains ?? []).map(name => [name, domainLabel(name)]), domain);
}

function showFigure(id, note, { value = "–", unit = "", range }) {
  const parts = { "b": value, "span": unit, ".range": range, ".note": note };
  for (const [part, text] of Object.entries(parts)) setText($(`#${id} ${part}`), text);
}

function showFigures(curve, fleet) {
  const { zone, peak, total, times, settled } = curve;
  const level = percent(curve.confidence), last = times.length - 1;
  const unit = curve.unit === "MW" ? "MW" : `${curve.unit} per meter`;
  const figure = (mean, lower, upper) => {
    if (mean == null) return { range: "No estimate" };
    const range = lower == null ? "Meter count estimated" : `${level}: ${bounds(lower, upper, mean)}`;
    return { value: number(mean), unit, range };
  };

  const newest = figure(curve.mean[last], curve.lower[last], curve.upper[last]);
  showFigure("newest", zone.moment(times[last]) + (last >= settled ? ", provisional" : ""), newest);
  showFigure("peak", peak ? zone.moment(Date.parse(peak.time)) : "", figure(peak?.mean, peak?.lower, peak?.upper));

  const extent = `${count(curve.populationSize, "meter")}, ${count(times.length, "slot")}`;
  showFigure("total", extent, total ? totalFigure(total, level) : { range: "A slot has no estimate" });

  // A provisional slot is still filling, so its rate says little. But with uploads, the last settled one is hours old.
  const rates = curve.responseRate.slice(0, settled || times.length);
  const shown = fleet?.delayHours > 0 ? last : rates.length - 1;
  const state = shown >= rates.length ? ", provisional" : shown < last ? ", settled" : "";
  showFigure("response", zone.moment(times[shown]) + state, {
    value: percent(curve.responseRate[shown]),
    unit: `of ${curve.sampleSize.toLocaleString("en-US")} sampled`,
    range: `${shown >= rates.length ? "Lowest settled" : "Lowest"}: ${percent(Math.min(...rates))}`,
  });
}

function totalFigure({ estimate, lower, upper }, level) {
  const [size, unit] = [[1e9, "TWh"], [1e6, "GWh"], [1e3, "MWh"]]
    .find(([size]) => Math.abs(estimate) >= 10 * size) ?? [1, "kWh"];
  const scale = estimate / size / 10; // A fourth digit, since a total's interval is narrow.
  const range = `${level}: ${bounds(lower / size, upper / size, scale)}`;
  return { value: number(estimate / size, scale), unit, range };
}

/** Each entry has a class and a text, and may have a title with a remark beside it. */
function showList(list, entries) {
  fill(list, entries, ({ kind, title, remark, text }) => element("li", kind,
    ...title === undefined ? [] : [element("header", "", element("b", "", title), element("small", "", remark))],
    element("p", "", text)));
}

const isFiring = alert => alert.state === "firing";
const alertTitle = alert => alert.domain === "all" ? alert.rule : `${alert.rule} · ${alert.domain}`;

function showAlerts({ alerts, rules, zone: periods }, curve) {
  const zone = new Zone(periods);
  const firingThenNewest = (a, b) => isFiring(b) - isFiring(a) || Date.parse(b.time) - Date.parse(a.time);
  const entries = alerts.toSorted(firingThenNewest).map(alert => ({
    kind: alert.state,
    title: alertTitle(alert),
    remark: `${isFiring(alert) ? "firing since" : "resolved"} ${zone.moment(Date.parse(alert.time))}`,
    text: alert.message,
  }));
  const calm =
    { kind: "none", text: rules > 0 ? `None firing, of ${count(rules, "rule")}.` : "No rule is being watched." };
  const ready = curve?.learningUntil && zone.date(Date.parse(curve.learningUntil));
  const learning = ready ? [{ kind: "none", text: `The usual pattern is being learned until ${ready}.` }] : [];
  setText($("#alerts-title"), "Alerts");
  showList($("#alerts"), [...alerts.some(isFiring) ? [] : [calm], ...learning, ...entries]);
}

/** An entry for each time that a rule fired. A resolution stands alone if its firing is no longer stored. */
function showPastAlerts({ alerts, zone: periods }) {
  const zone = new Zone(periods);
  const moment = alert => zone.moment(Date.parse(alert.time));
  const entries = [], open = new Map();
  for (const alert of alerts) {
    const rule = JSON.stringify([alert.domain, alert.rule]);
    const began = open.get(rule);
    open.delete(rule);
    if (began && !isFiring(alert)) {
      began.entry.remark = `${moment(began.alert)} to ${moment(alert)}`;
      continue;
    }

    const [kind, verb] = isFiring(alert) ? ["fired", "from"] : ["resolved", "resolved"];
    const entry = { kind, title: alertTitle(alert), remark: `${verb} ${moment(alert)}`, text: alert.message };
    entries.push(entry);
    if (isFiring(alert)) open.set(rule, { alert, entry });
  }

  setText($("#alerts-title"), "Alerts of these days");
  showList($("#alerts"), entries.length > 0 ? entries : [{ kind: "none", text: "None is stored." }]);
}

function showFiringCount(alerts) {
  const firing = alerts.filter(isFiring).length;
  $("#firing").hidden = firing === 0;
  setText($("#firing"), `${count(firing, "alert")} firing`);
}

function showNotes(curve) {
  const warnings = curve?.warnings ?? [];
  $("#warnings-card").hidden = warnings.length === 0;
  showList($("#warnings"), warnings.map(({ message }) => ({ kind: "warning", text: message })));
  const meters = curve?.influential ?? [];
  $("#meters-card").hidden = meters.length === 0;
  showList($("#meters"), meters.map(({ meter, time, value, varianceShare }) => ({
    title: meter,
    remark: curve.zone.moment(Date.parse(time)),
    text: `${number(value)} kWh, ${percent(varianceShare)} of the slot's variance`,
  })));
}

/** How often the band, as first published, held the census. Only whole windows test its confidence. */
function showScore(curve) {
  $("#score-card").hidden = !curve?.score;
  if (!curve?.score) return;

  const { windows, windowsHeld, slots, slotsHeld } = curve.score;
  const outOf = (held, all, noun) => `${held.toLocaleString("en-US")} of ${count(all, noun)}`;
  setText($("#score-windows"), windows === 0
    ? "No whole window has its census yet."
    : `Held throughout ${outOf(windowsHeld, windows, "window")}; ${percent(curve.confidence)} is the aim.`);
  setText($("#score-slots"), slots === 0 ? "" : `Held in ${outOf(slotsHeld, slots, "slot")}, as first published.`);
}

/** Files do not show when their readings came, so a report has no fleet. */
function showFleet(fleet) {
  $("#fleet").hidden = !fleet;
  if (!fleet) return;
  const shares = [[fleet.prompt, "prompt"], [fleet.slow, "some hours late"], [fleet.daily, "daily"]]
    .filter(([share]) => share > 0)
    .map(([share, kind]) => `${share < 0.005 ? "under 1" : Math.round(100 * share)}% ${kind}`);
  const delay = fleet.delayHours > 0 ? ` · provisional for up to ${count(Math.ceil(fleet.delayHours), "hour")}` : "";
  setText($("#fleet"), `Meters: ${shares.join(", ")}${delay}`);
}

function showRefusal(problems) {
  $("#refused").hidden = problems.length === 0;
  fill($("#refused ul"), problems, problem => element("li", "", problem));
}

const surveyUrl = (survey, route) => `api/surveys/${encodeURIComponent(survey)}/${route}`;

/** A first wave with nothing amiss gets no card. */
function showPanel({ survey, silentCsv }) {
  const {
    wave = 1, ageDays, sampleSize, silent = 0, silentDays, silentWeightShare, setAside = 0, closed = 0, withdrawn = 0,
  } = survey?.panel ?? {};
  showFleet(survey?.panel?.fleet);
  $("#panel-card").hidden = wave === 1 && silent + setAside + closed + withdrawn === 0;
  if ($("#panel-card").hidden) return;

  // The first wave states no start, so it may be older than the earliest slot seen.
  setText($("#wave"), `Wave ${wave}, ${wave === 1 ? "at least " : ""}${count(Math.floor(ageDays), "day")} old`);
  setText($("#silent"), silent === 0 ? "" : `${silent.toLocaleString("en-US")} of ${count(sampleSize, "meter")} `
    + `silent for ${silentDays} days or more, with ${percent(silentWeightShare)} of the weight.`);
  setText($("#set-aside"), setAside === 0
    ? ""
    : `${count(setAside, "meter")} set aside, with readings that cannot be right.`);
  setText($("#left"), closed + withdrawn === 0
    ? ""
    : `${closed.toLocaleString("en-US")} closed, ${withdrawn.toLocaleString("en-US")} withdrawn.`);
  $("#silent-list").hidden = silent + setAside === 0;
  $("#silent-list").href = silentCsv
    ? `data:text/csv;charset=utf-8,${encodeURIComponent(silentCsv)}`
    : surveyUrl(survey.name, "silent");
}
