// Joins the parts: data comes from the report's own JSON or from the feed, and goes to the chart and the panels.

/** For each state: its label, a banner over any figures that are shown, and a title and text if there are none. */
const STATES = {
  connecting: { label: "Connecting", empty: ["Connecting", "Waiting for the server to answer."] },
  live: { label: "Live" },
  file: { label: "Report" },
  stale: {
    label: "Stale",
    banner: "The window has stopped moving: too few new readings are arriving. These are the last figures.",
  },
  disconnected: {
    label: "Disconnected",
    banner: "No connection to the server, so these figures may be out of date. Retrying.",
    empty: ["No connection to the server", "The page keeps trying, and carries on by itself when the server is back."],
  },
  waiting: {
    label: "Waiting",
    empty: ["Waiting for readings", "The curve appears once a quorum of the sampled meters has reported a slot."],
  },
  restoring: {
    label: "Restoring",
    empty: ["Restoring the window", "The survey's readings are being replayed from Kafka. No partial window is shown."],
  },
  elsewhere: {
    label: "Elsewhere",
    empty: [
      "Not estimated here",
      "Another process has this survey, or none has been given it yet. Open that process's dashboard.",
    ],
  },
  failed: {
    label: "Failed",
    empty: ["This survey has stopped", "An error stopped its estimates. The process's log has the cause."],
  },
  idle: {
    label: "No surveys",
    empty: [
      "No survey is estimated here",
      "A process that only ingests has no curve to show. Open the dashboard of one that estimates.",
    ],
  },
};
const NO_ESTIMATE = ["No estimate", "No slot of the window has enough readings."];

const report = JSON.parse($("#report").textContent);
const chart = new Chart();
new Cursor(chart);

let data = null;
let lost = false;
const feed = report ? null : new Feed(
  view => { data = view; lost = false; render(); },
  () => { lost = true; showStatus(); });

function render() {
  const { survey, domains } = data;
  const domain = domains.find(({ band }) => band.domain === $("#domain").value) ?? domains[0];
  const curve = domain?.band.mean.length > 0 ? curveOf(domain, data) : null;

  const label = ({ name, firingAlerts, refusedEdit }) => {
    const notes = [firingAlerts > 0 && `${firingAlerts} firing`, refusedEdit && "edit refused"].filter(Boolean);
    return notes.length > 0 && name !== survey.name ? `${name} (${notes.join(", ")})` : name;
  };
  showPicker($("#survey"), data.surveys.map(entry => [entry.name, label(entry)]), survey?.name);
  const options = (survey?.domains ?? []).map(name => [name, name === "all" ? "All meters" : name]);
  showPicker($("#domain"), options, domain?.band.domain);
  document.title = survey ? `${survey.name} · StreamSurvey` : "StreamSurvey";

  for (const part of ["#figures", "#curve", "#warnings-card", "footer"]) $(part).hidden = !curve;
  $("aside").hidden = !curve && data.alerts.length === 0;
  showAlerts(data);
  showRefusal(survey?.refusedEdit ?? []);
  showPanel(data);
  if (curve) {
    showFigures(curve);
    showLegend(curve, survey.timeZone);
    showNotes(curve);
    showFooter(curve);
  }

  chart.curve = curve;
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

function choose(choice) {
  if (report) return render();
  const query = new URLSearchParams(choice);
  history.replaceState(null, "", `?${query}`);
  feed.open(query);
}

function startTheme() {
  const key = "streamsurvey.theme";
  const system = matchMedia("(prefers-color-scheme: dark)");
  const apply = dark => {
    document.documentElement.dataset.theme = dark ? "dark" : "light";
    chart.draw();
  };

  // Storage throws where it is forbidden, as in a sandboxed preview of a report. The choice then lasts until reload.
  const storage = use => { try { return use(localStorage); } catch { return null; } };
  const follow = () => apply((storage(store => store.getItem(key)) ?? (system.matches ? "dark" : "light")) === "dark");
  system.addEventListener("change", follow);
  $("#theme").addEventListener("click", () => {
    const dark = document.documentElement.dataset.theme !== "dark";
    const theme = dark ? "dark" : "light";
    storage(store => dark === system.matches ? store.removeItem(key) : store.setItem(key, theme));
    apply(dark);
  });
  follow();
}

startTheme();
$("#survey").addEventListener("change", () => {
  chart.zoom.showLatest(Infinity);
  choose({ survey: $("#survey").value });
});
$("#domain").addEventListener("change", () => choose({ survey: $("#survey").value, domain: $("#domain").value }));

if (report) {
  $("#links").hidden = true;
  data = report;
  render();
} else {
  showStatus();
  setInterval(showStatus, SECOND);
  feed.open(new URLSearchParams(location.search));
}
