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

/** A name that the address gives is listed even if the server has none such, so that no other passes for it. */
function showPickers({ surveys, survey }, address) {
  const label = name => {
    const { firingAlerts, refusedEdit } = surveys.find(entry => entry.name === name) ?? {};
    const notes = [firingAlerts > 0 && `${firingAlerts} firing`, refusedEdit && "edit refused"].filter(Boolean);
    return notes.length > 0 && name !== survey?.name ? `${name} (${notes.join(", ")})` : name;
  };
  const show = (selector, names, chosen, label) => showPicker(
    $(selector), [...new Set([...names, chosen])].filter(Boolean).map(name => [name, label(name)]), chosen);
  show("#survey", surveys.map(({ name }) => name), address.survey ?? survey?.name, label);
  show("#domain", survey?.domains ?? [], survey && (address.domain ?? survey.domains[0]), domainLabel);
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

/** Each entry has a class and a text, and may have a title, which may be a link, with a tag and a remark. */
function showList(list, entries) {
  fill(list, entries, ({ kind, title, href, tag, remark, text }) => {
    const name = element("b", "", href ? Object.assign(element("a", "", title), { href }) : title);
    const heading = element("header", "", name, ...tag ? [element("i", "", tag)] : [], element("small", "", remark));
    return element("li", kind, ...title === undefined ? [] : [heading], element("p", "", text));
  });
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

/** A banner that lists problems, if there are any. */
function showProblems(banner, problems = []) {
  $(banner).hidden = problems.length === 0;
  fill($(`${banner} ul`), problems, problem => element("li", "", problem));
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
