// Joins the parts: the address picks from the report's own JSON or from the feed, for the chart and the panels.

const report = JSON.parse($("#report").textContent);
let address = readAddress(location.search);
let data = report;
let lost = false;

/** What the last rendering showed: its survey, and the names of the domains compared. */
let shown = { compare: [] };

/** Whether keys have changed the date box since it got the focus. */
let typing = false;
let recording = 0;

const chart = new Chart({
  onRange: (range, isKey) => choose(partsWithin(chart.curve, range, address), isKey),
  onBeyond: report ? null : (range, time) => choose(partsOfRange(chart.curve, range, chart.curve.zone.isoDate(time))),
});
const cursor = new Cursor(chart);
const past = new Past(render);
const feed = report ? null : new Feed(
  view => { data = view; lost = false; render(); },
  () => { lost = true; render(); });

/** What the server has sent of the survey in the address. Until it answers, that is only the survey's summary. */
function chosenView() {
  const survey = data.surveys.find(({ name }) => name === (address.survey ?? data.survey?.name));
  return survey && survey.name === data.survey?.name
    ? data
    : { surveys: data.surveys, survey, domains: [], alerts: [], zone: [], isAwaited: Boolean(survey) };
}

/** The first domain's curve in the chosen unit, with the others' as those compared with it. */
function inChosenUnit(curves) {
  const [first, ...compared] = address.unit === "MW" && curves[0].hasLoad ? curves.map(inMegawatts) : curves;
  return { ...first, compared, hidden: address.hide, at: address.at && Date.parse(address.at) };
}

/**
 * What the address picks from a view: the domains compared, whether it is the past, the stored slots and the curve.
 * Null if the feed is about to bring it, since a blank page until then would only flicker.
 */
function pick(view) {
  const { survey } = view, known = survey?.domains ?? [], domain = address.domain ?? "all";
  const compare = address.compare.filter(name => name !== domain && known.includes(name)).slice(0, COMPARED.length);
  const names = [domain, ...compare];
  const find = name => view.domains.find(({ band }) => band.domain === name);
  if (!lost && (view.isAwaited || names.some(name => known.includes(name) && !find(name)))) return null;

  const day = feed && survey ? pastDayOf(address, (find(domain) ?? view.domains[0])?.band) : null;
  const stored = past.get(survey?.name, names, day, spanOf(address));
  let curves = [];
  if (stored) curves = names.map(name => pastCurve(survey.name, name, stored));
  else if (!day && find(domain)?.band.mean.length) curves = names.filter(find).map(name => liveCurve(find(name), view));

  if (!survey) return { compare, absent: notFound("survey", address.survey) };

  // A domain that the survey has dropped may still have a past.
  const mayHavePast = day && (!stored || hasValue(curves[0].mean));
  if (known.length > 0 && !known.includes(domain) && !mayHavePast) {
    return { compare, absent: notFound("domain", domain) };
  }

  const unused = address.compare.filter(name => known.length > 0 && !names.includes(name));
  return { compare, unused, stored, isPast: Boolean(day), curve: curves.length > 0 ? inChosenUnit(curves) : null };
}

function render() {
  if (!data) return showStatus(lost ? "disconnected" : "connecting");
  const view = chosenView(), picked = pick(view);
  if (!picked) return;

  const { survey } = view, { compare, unused = [], absent, stored, isPast = false, curve = null } = picked;
  const range = curve && rangeOf(address, curve), live = isPast ? null : curve;
  shown = { survey, compare };
  document.title = survey ? `${survey.name} · StreamSurvey` : "StreamSurvey";
  document.body.classList.toggle("past", isPast);
  document.body.classList.toggle("pending", isPast && !curve);
  showPickers(view, address);
  showFiringCount(view.alerts);
  showProblems("#refused", survey?.refusedEdit);
  showProblems("#receivers", survey?.receivers);
  showProblems("#ignored", [...address.ignored, ...unused.map(name => `compare=${name}`)]);

  // The present's figures must not stand beside the past's curve.
  for (const part of ["#curve", "footer"]) $(part).hidden = !curve && !isPast;
  $("#figures").hidden = !live;
  $("aside").hidden = $("#curve").hidden && view.alerts.length === 0;
  $("#present").hidden = !isPast;
  showPanel(isPast ? {} : view);
  showScore(live);
  showNotes(live);
  if (live) showFigures(live, survey.panel?.fleet);
  if (curve) {
    showLegend(curve, range, survey.timeZone);
    showTools(curve, survey.domains);
    showFooter(curve);
  }

  const state = lost ? "disconnected" : !survey ? "unknown" : survey.outage ? "outage" : survey.state;
  showStatus(state, survey?.outage, absent);
  const linkTo = (domain, time) =>
    `?${queryOf({ ...address, survey: survey.name, compare: [], ...partsAround(domain, time) })}`;
  if (isPast) showPastAlerts(stored, range, linkTo);
  else showAlerts(view, curve, STATES[state].isOld, linkTo);

  const isBlank = isPast && curve && !hasValue(valuesWithin(curve, curve.mean, range));
  setText($("#notice"), isBlank ? "No slot is stored for this span." : isPast && !curve ? past.notice : "");
  chart.show(curve, range, survey?.end ? Date.parse(survey.end) : Infinity);
  showDay();
  showAge();
}

function showAge() {
  const movedAt = feed && !lost && chart.curve && shown.survey.movedAt;
  setText($("#age"), movedAt ? `Window moved ${ago(feed.now - Date.parse(movedAt))}` : "");
}

/** The date box follows the chart, unless it is being typed in. */
function showDay() {
  const { curve, newest, range } = chart, picker = $("#day");
  if (typing) return;
  const day = address.day ?? curve?.zone.isoDate(curve.isPast ? (range[0] + range[1]) / 2 : range[1]) ?? "";
  if (picker.value !== day) picker.value = day;
  if (curve && isFinite(newest)) picker.max = curve.zone.isoDate(newest);
}

function follow(search) {
  clearTimeout(recording);
  address = readAddress(search);
  const { survey, domain, compare } = address, wanted = queryOf({ survey, domain, compare });
  if (feed && wanted !== feed.query) feed.open(wanted);
  render();
}

/**
 * Opens an address as a step that Back undoes. A run of keys makes one step, once it pauses. A report keeps its
 * address to itself, since a preview of a file may not touch the browser's history.
 */
function go(search, isKey) {
  const record = () => feed && search !== location.search && history.pushState(null, "", search);
  follow(search);
  if (isKey) recording = setTimeout(record, SECOND / 4);
  else record();
}

function choose(changes, isKey) {
  go(`?${queryOf({ ...address, survey: shown.survey?.name, compare: shown.compare, ...changes })}`, isKey);
}

const on = (selector, type, act) => $(selector).addEventListener(type, event => act(event.target, event));
const without = (names, name) => names.filter(other => other !== name);
const NOW = { ...NO_SPAN, at: null };
on("#survey", "change", ({ value }) => choose({ ...NOW, survey: value, domain: null, compare: [] }));
on("#domain", "change", ({ value }) => choose({ domain: value, compare: without(shown.compare, value) }));
on("#compare", "change", ({ value }) => value && choose({ compare: [...shown.compare, value] }));
on("#compared", "click", ({ value }) => choose({ compare: without(shown.compare, value) }));
on("#unit", "click", ({ value }) => choose({ unit: value === "MW" ? value : null }));
on("#present", "click", () => choose(NOW));
on("#firing", "click", () => $("#present").hidden || choose(NOW));
on("#alerts", "click", (target, event) => {
  const link = target.closest("a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  go(link.getAttribute("href"));
  $("#curve").scrollIntoView({ block: "nearest" });
});

// A day after the newest is opened too. To refuse it would leave the page on a day that was only half typed.
on("#day", "change", box => box.value && !box.validity.rangeUnderflow && choose({ ...NOW, day: box.value }, typing));
on("#day", "keydown", () => { typing = true; });
on("#day", "blur", () => { typing = false; showDay(); });
addEventListener("popstate", () => { typing = false; follow(location.search); });

startTheme(() => chart.draw());
startLegend(key => choose({ hide: address.hide.includes(key) ? without(address.hide, key) : [...address.hide, key] }));
startDownload(chart);
chart.onDraw = () => cursor.draw();
$("#day").hidden = Boolean(report);
setInterval(showAge, SECOND);
follow(location.search);
