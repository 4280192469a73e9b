// Everything around the chart: figures, lists, pickers and the footer.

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

function showFigure(id, note, { value = "–", unit = "", range }) {
  const parts = { "b": value, "span": unit, ".range": range, ".note": note };
  for (const [part, text] of Object.entries(parts)) setText($(`#${id} ${part}`), text);
}

function showFigures(curve) {
  const { zone, peak, total, times, settled } = curve;
  const level = percent(curve.confidence), last = times.length - 1;
  const perMeter = (mean, lower, upper) => mean == null
    ? { range: "No estimate" }
    : { value: number(mean), unit: `${curve.unit} per meter`, range: `${level}: ${bounds(lower, upper, mean)}` };

  const newest = perMeter(curve.mean[last], curve.lower[last], curve.upper[last]);
  showFigure("newest", zone.moment(times[last]) + (last >= settled ? ", provisional" : ""), newest);
  showFigure("peak", peak ? zone.moment(Date.parse(peak.time)) : "", perMeter(peak?.mean, peak?.lower, peak?.upper));

  const extent = `${count(curve.populationSize, "meter")}, ${count(times.length, "slot")}`;
  showFigure("total", extent, total ? totalFigure(total, level) : { range: "A slot has no estimate" });

  // A provisional slot is still filling, so its rate says little about the meters.
  const rates = curve.responseRate.slice(0, settled || times.length);
  showFigure("response", zone.moment(times[rates.length - 1]) + (rates.length < times.length ? ", settled" : ""), {
    value: percent(rates.at(-1)),
    unit: `of ${curve.sampleSize.toLocaleString("en-US")} sampled`,
    range: `Lowest: ${percent(Math.min(...rates))}`,
  });
}

function totalFigure({ estimate, lower, upper }, level) {
  const [size, unit] = [[1e9, "TWh"], [1e6, "GWh"], [1e3, "MWh"]]
    .find(([size]) => Math.abs(estimate) >= 10 * size) ?? [1, "kWh"];
  const scale = estimate / size / 10; // A fourth digit, since a total's interval is narrow.
  const range = `${level}: ${bounds(lower / size, upper / size, scale)}`;
  return { value: number(estimate / size, scale), unit, range };
}

function showLegend(curve, zoneName) {
  const { zone, times } = curve;
  const extent = `${zone.stamp(times[0])} to ${zone.stamp(Date.parse(curve.end))}`;
  setText($("#units"), `${curve.unit} per ${duration(curve.step)} · ${extent} · ${zoneName}`);
  setText($("#legend [data-key=band]"), `${percent(curve.confidence)} simultaneous band`);
  const present = {
    lastWeek: curve.lastWeek.some(value => value !== null),
    truth: curve.truth.some(value => value !== null),
    provisional: curve.settled < times.length,
    wave: curve.newWaves.length > 0,
    alert: curve.firing.some(alert => Date.parse(alert.time) >= times[0]),
  };
  for (const [key, shown] of Object.entries(present)) $(`#legend [data-key=${key}]`).closest("li").hidden = !shown;
}

/** Each entry has a class and a text, and may have a title with a remark beside it. */
function showList(list, entries) {
  fill(list, entries, ({ kind, title, remark, text }) => element("li", kind,
    ...title === undefined ? [] : [element("header", "", element("b", "", title), element("small", "", remark))],
    element("p", "", text)));
}

function showAlerts({ alerts, rules, zone: periods }) {
  const zone = new Zone(periods);
  const isFiring = alert => alert.state === "firing";
  const firingThenNewest = (a, b) => isFiring(b) - isFiring(a) || Date.parse(b.time) - Date.parse(a.time);
  const entries = alerts.toSorted(firingThenNewest).map(alert => ({
    kind: alert.state,
    title: alert.domain === "all" ? alert.rule : `${alert.rule} · ${alert.domain}`,
    remark: `${isFiring(alert) ? "firing since" : "resolved"} ${zone.moment(Date.parse(alert.time))}`,
    text: alert.message,
  }));
  const firing = alerts.filter(isFiring).length;
  const calm =
    { kind: "none", text: rules > 0 ? `None firing, of ${count(rules, "rule")}.` : "No rule is being watched." };
  showList($("#alerts"), firing > 0 ? entries : [calm, ...entries]);
  $("#firing").hidden = firing === 0;
  setText($("#firing"), `${count(firing, "alert")} firing`);
}

function showNotes(curve) {
  $("#warnings-card").hidden = curve.warnings.length === 0;
  showList($("#warnings"), curve.warnings.map(({ message }) => ({ kind: "warning", text: message })));
  const meters = curve.influential ?? [];
  $("#meters-card").hidden = meters.length === 0;
  showList($("#meters"), meters.map(({ meter, time, value, varianceShare }) => ({
    title: meter,
    remark: curve.zone.moment(Date.parse(time)),
    text: `${number(value)} ${curve.unit}, ${percent(varianceShare)} of the slot's variance`,
  })));
}

function showRefusal(problems) {
  $("#refused").hidden = problems.length === 0;
  fill($("#refused ul"), problems, problem => element("li", "", problem));
}

const surveyUrl = (survey, route) => `api/surveys/${encodeURIComponent(survey)}/${route}`;

/** A first wave with nothing amiss gets no card. */
function showPanel({ survey, silentCsv }) {
  const { wave = 1, ageDays, sampleSize, silent = 0, silentDays, silentWeightShare, closed = 0, withdrawn = 0 } =
    survey?.panel ?? {};
  $("#panel-card").hidden = wave === 1 && silent + closed + withdrawn === 0;
  if ($("#panel-card").hidden) return;

  // The first wave states no start, so it may be older than the earliest slot seen.
  setText($("#wave"), `Wave ${wave}, ${wave === 1 ? "at least " : ""}${count(Math.floor(ageDays), "day")} old`);
  setText($("#silent"), silent === 0 ? "" : `${silent.toLocaleString("en-US")} of ${count(sampleSize, "meter")} `
    + `silent for ${silentDays} days or more, with ${percent(silentWeightShare)} of the weight.`);
  setText($("#left"), closed + withdrawn === 0
    ? ""
    : `${closed.toLocaleString("en-US")} closed, ${withdrawn.toLocaleString("en-US")} withdrawn.`);
  $("#silent-list").hidden = silent === 0;
  $("#silent-list").href = silentCsv
    ? `data:text/csv;charset=utf-8,${encodeURIComponent(silentCsv)}`
    : surveyUrl(survey.name, "silent");
}

function showFooter(curve) {
  setText($("#method"), "The band is built to hold the true mean in every slot of the window at once, " +
    `in ${percent(curve.confidence)} of samples. Band: ${curve.band}. Variance: ${curve.variance}.`);
  for (const link of document.querySelectorAll("#links a")) {
    const query = new URLSearchParams({ domain: curve.domain });
    link.href = `${surveyUrl(curve.survey, link.dataset.route)}?${query}`;
  }
}
