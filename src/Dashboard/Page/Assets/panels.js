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

function showFigure(id, value, unit, range, note) {
  for (const [part, text] of Object.entries({ "b": value, "span": unit, ".range": range, ".note": note })) setText($(`#${id} ${part}`), text);
}

function showFigures(curve) {
  const { zone, peak, total, unit, responseRate, settled } = curve;
  const level = percent(curve.confidence), last = curve.times.length - 1, mean = curve.mean[last];
  const when = zone.moment(curve.times[last]) + (last >= settled ? ", provisional" : "");

  if (mean === null) showFigure("newest", "–", "", "No estimate", when);
  else showFigure("newest", number(mean), `${unit} per meter`, `${level}: ${bounds(curve.lower[last], curve.upper[last], mean)}`, when);

  if (peak === null) showFigure("peak", "–", "", "No estimate", "");
  else showFigure("peak", number(peak.mean), `${unit} per meter`, `${level}: ${bounds(peak.lower, peak.upper, peak.mean)}`, zone.moment(Date.parse(peak.time)));

  const extent = `${count(curve.populationSize, "meter")}, ${count(curve.times.length, "slot")}`;
  if (total === null) {
    showFigure("total", "–", "", "A slot has no estimate", extent);
  } else {
    const [size, name] = [[1e9, "TWh"], [1e6, "GWh"], [1e3, "MWh"]].find(([size]) => Math.abs(total.estimate) >= 10 * size) ?? [1, unit];
    const scale = total.estimate / size / 10; // A fourth digit, since a total's interval is narrow.
    showFigure("total", number(total.estimate / size, scale), name, `${level}: ${bounds(total.lower / size, total.upper / size, scale)}`, extent);
  }

  // A provisional slot is still filling, so its rate says little about the meters.
  const firm = settled > 0 ? responseRate.slice(0, settled) : responseRate;
  showFigure("response", percent(firm.at(-1)), `of ${curve.sampleSize.toLocaleString("en-US")} sampled`,
    `Lowest: ${percent(Math.min(...firm))}`, `${zone.moment(curve.times[firm.length - 1])}${settled > 0 && settled <= last ? ", settled" : ""}`);
}

function showLegend(curve, zoneName) {
  const { zone, times } = curve;
  setText($("#units"), `${curve.unit} per ${duration(curve.step)} · ${zone.stamp(times[0])} to ${zone.stamp(Date.parse(curve.end))} · ${zoneName}`);
  setText($("#legend [data-key=band]"), `${percent(curve.confidence)} simultaneous band`);
  const present = {
    lastWeek: curve.lastWeek.some(value => value !== null),
    truth: curve.truth.some(value => value !== null),
    provisional: curve.settled < times.length,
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
  const entries = alerts.toSorted((a, b) => isFiring(b) - isFiring(a) || Date.parse(b.time) - Date.parse(a.time)).map(alert => ({
    kind: alert.state,
    title: alert.domain === "all" ? alert.rule : `${alert.rule} · ${alert.domain}`,
    remark: `${isFiring(alert) ? "firing since" : "resolved"} ${zone.moment(Date.parse(alert.time))}`,
    text: alert.message,
  }));
  const firing = alerts.filter(isFiring).length;
  const calm = { kind: "none", text: rules > 0 ? `None firing. Watching ${count(rules, "rule")}.` : "No rule is being watched." };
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

function showFooter(curve) {
  setText($("#method"), `The band is built to hold the true mean in every slot of the window at once, in ${percent(curve.confidence)} of samples. ` +
    `Band: ${curve.band}. Variance: ${curve.variance}.`);
  for (const link of document.querySelectorAll("#links a")) {
    link.href = `api/surveys/${encodeURIComponent(curve.survey)}/${link.dataset.route}?${new URLSearchParams({ domain: curve.domain })}`;
  }
}
