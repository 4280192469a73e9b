// Joins the parts: data comes from the report's own JSON or from the feed, and goes to the chart and the panels.

const report = JSON.parse($("#report").textContent);
const chart = new Chart();
const cursor = new Cursor(chart);

/** What the user has chosen. A live page keeps it in its address. */
const address = new URLSearchParams(report ? "" : location.search);
const choice = {
  ...Object.fromEntries(["survey", "domain", "day", "unit"].map(key => [key, address.get(key)])),
  compare: address.getAll("compare"),
};

let data = null;
let lost = false;
const feed = report ? null : new Feed(
  view => { data = view; lost = false; render(); },
  () => { lost = true; showStatus(); });

/** The span to show once the past has come: "day", two times, or null to stay as it is. */
let arrival = "day";
const past = new Past(succeeded => {
  render();
  if (!succeeded || !arrival) return;
  const { dayStart, dayEnd } = past.data;
  const day = [dayStart, dayEnd].map(time => Date.parse(time) - chart.curve.step / 2);
  chart.zoom.set(chart.curve, ...arrival === "day" ? day : arrival);
  arrival = null;
  chart.draw();
});

/** The chosen domain's curve in the chosen unit, with those compared with it. Null if there is none. */
function chosenCurve() {
  const { survey, domains } = data;
  const find = name => domains.find(({ band }) => band.domain === name && band.mean.length > 0);
  const name = (find(choice.domain) ?? domains[0])?.band.domain ?? choice.domain ?? "all";
  const compared = [...new Set(choice.compare)].filter(other => other !== name && find(other));
  past.want(survey?.name, choice.day, name, compared);
  if (!past.data && !find(name)) return null;

  const read = name => past.data ? pastCurve(survey.name, name, past.data) : liveCurve(find(name), data);
  const curves = [name, ...compared].map(read);
  const asLoad = choice.unit === "MW" && curves[0].populations.length > 0;
  const [first, ...others] = asLoad ? curves.map(inMegawatts) : curves;
  return { ...first, compared: others };
}

function render() {
  const { survey } = data;
  const curve = chosenCurve();
  const isPast = Boolean(curve?.isPast);
  showPickers(data, curve?.domain);
  document.title = survey ? `${survey.name} · StreamSurvey` : "StreamSurvey";
  document.body.classList.toggle("past", isPast);

  // The present's figures must not stand beside the past's curve.
  for (const part of ["#curve", "footer"]) $(part).hidden = !curve;
  $("#figures").hidden = !curve || isPast;
  $("aside").hidden = !curve && data.alerts.length === 0;
  showFiringCount(data.alerts);
  showRefusal(survey?.refusedEdit ?? []);
  showPanel(isPast ? {} : data);
  showScore(isPast ? null : curve);
  showNotes(isPast ? null : curve);
  if (isPast) showPastAlerts(past.data);
  else showAlerts(data, curve);
  if (curve) {
    if (!isPast) showFigures(curve, data.survey?.panel?.fleet);
    showLegend(curve, survey.timeZone);
    showTools(curve, survey.domains);
    showFooter(curve);
  }

  const isBlank = isPast && !hasValue(curve.mean);
  setText($("#notice"), past.notice || (isBlank ? "No slot is stored for these days." : ""));
  $("#present").hidden = !choice.day;
  chart.curve = curve;
  chart.newest = survey?.end ? Date.parse(survey.end) : Infinity;
  showStatus();
  chart.draw();
}

function showStatus() {
  const reported = data ? data.survey?.state ?? "idle" : "connecting";
  const name = lost ? "disconnected" : reported;
  const { label, banner = "", empty = NO_ESTIMATE } = STATES[name];
  document.body.dataset.state = name;
  setText($("#state"), label);
  setText($("#banner"), banner);
  $("#banner").hidden = !banner || !chart.curve;
  $("#empty").hidden = Boolean(chart.curve);
  setText($("#empty h2"), empty[0]);
  setText($("#empty p"), empty[1]);

  const movedAt = feed && !lost && chart.curve && data.survey.movedAt;
  setText($("#age"), movedAt ? `Window moved ${ago(feed.now - Date.parse(movedAt))}` : "");
}

/** The day picker follows the chart, unless it is being typed in. */
function showDay() {
  const { curve, newest, range: [from, to] } = chart;
  const picker = $("#day");
  if (document.activeElement === picker) return;
  picker.value = curve.zone.isoDate(curve.isPast ? (from + to) / 2 : to);
  picker.max = isFinite(newest) ? curve.zone.isoDate(newest) : "";
}

const queryOf = values => new URLSearchParams(Object.entries(values).flatMap(([key, value]) =>
  [value ?? []].flat().map(each => [key, each])));

function choose(changes) {
  Object.assign(choice, changes);
  if (report) return render();

  const { survey, domain, compare, day, unit } = choice;
  history.replaceState(null, "", `?${queryOf({ survey, domain, compare, day, unit })}`);
  const wanted = queryOf({ survey, domain, compare });
  if (String(wanted) === String(feed.query)) render();
  else feed.open(wanted);
}

function visit(day, span) {
  arrival = span;
  past.expire();
  choose({ day });
}

function returnToPresent(changes) {
  chart.zoom.showLatest(Infinity);
  choose({ ...changes, day: null });
}

startTheme(() => chart.draw());
startLegend(chart);
startDownload(chart);
chart.onDraw = () => { cursor.draw(); showDay(); };

const on = (selector, type, act) => $(selector).addEventListener(type, event => act(event.target));
const chooseHere = changes => choose({ survey: data.survey.name, ...changes });
on("#survey", "change", ({ value }) => returnToPresent({ survey: value, domain: null, compare: [] }));
on("#domain", "change", ({ value }) => chooseHere({ domain: value, compare: choice.compare.filter(n => n !== value) }));
on("#compare", "change", ({ value }) => value && chooseHere({ compare: [...choice.compare, value] }));
on("#compared", "click", ({ value }) => chooseHere({ compare: choice.compare.filter(name => name !== value) }));
on("#unit", "click", ({ value }) => choose({ unit: value === "MW" ? value : null }));
on("#day", "change", picker => picker.value && picker.validity.valid && visit(picker.value, "day"));
on("#present", "click", () => returnToPresent());
on("#firing", "click", () => choice.day && returnToPresent());

if (report) {
  $("#day").hidden = true;
  data = report;
  render();
} else {
  chart.onBeyond = (time, span) => visit(chart.curve.zone.isoDate(time), span);
  showStatus();
  setInterval(showStatus, SECOND);
  feed.open(queryOf({ survey: choice.survey, domain: choice.domain, compare: choice.compare }));
}
