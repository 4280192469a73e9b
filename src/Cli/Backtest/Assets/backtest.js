// Fills the backtest's page from the data inside it.

const backtest = JSON.parse($("#data").textContent);
const zone = new Zone(backtest.zone);
const slotLength = backtest.intervalSeconds * SECOND;
const DETAIL_WITHIN = 31 * DAY;
const chart = $("#chart");

/** The chosen domain's curve and alerts, and the span on show, which is null for all of it. */
let shown;

/** Plotly reads some tags in its labels, so users' names are escaped. */
const asText = text => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

function chooseDomain() {
  const curve = backtest.curves[$("#domain").selectedIndex];
  const alerts = backtest.alerts.filter(alert => alert.domain === curve.domain)
    .map(alert => ({ ...alert, time: Date.parse(alert.time), until: Date.parse(alert.until) }));
  shown = { curve, alerts, times: curve.slots.map(slot => slot * slotLength), range: shown?.range ?? null };
  const names = alerts.map(alert => `${zone.stamp(alert.time)}: ${alert.rule}`);
  $("#alert").replaceChildren(...["Go to an alert", ...names].map(name => element("option", "", name)));
  $("#alert").hidden = alerts.length === 0;
  draw();
}

function showAlert(index) {
  const alert = shown.alerts[index];
  shown.range = alert ? [alert.time - DAY, alert.until + DAY] : null;
  $("#alert").selectedIndex = index + 1;
  draw();
}

/** The table lists the alerts of every domain, in the data's order. A row leads to its alert on the chart. */
function linkRows() {
  const table = $("#tables").children[backtest.tables.findIndex(({ title }) => title === "Alerts")];
  backtest.alerts.forEach((alert, index) => {
    if (!backtest.curves.some(({ domain }) => domain === alert.domain)) return;
    const row = table.querySelector("tbody").rows[index], [fired] = row.cells;
    fired.replaceChildren(element("button", "", fired.textContent));
    row.onclick = () => {
      $("#domain").selectedIndex = backtest.curves.findIndex(({ domain }) => domain === alert.domain);
      chooseDomain();
      showAlert(backtest.alerts.slice(0, index).filter(({ domain }) => domain === alert.domain).length);
      chart.parentNode.scrollIntoView({ block: "nearest" });
    };
  });
}

/** The places of the slots in a span and just beside it, with a null wherever slots are missing. */
function placesIn([from, to]) {
  return shown.times.flatMap((time, place) => {
    if (time < from - slotLength || time > to + slotLength) return [];
    return time - shown.times[place - 1] > slotLength ? [null, place] : [place];
  });
}

function traces(range) {
  const places = placesIn(range);
  const pick = values => places.map(place => (place === null ? null : values[place]));
  const x = pick(shown.times);
  const isDetailed = range[1] - range[0] <= DETAIL_WITHIN;
  const line = (name, values, style) => ({
    name, x, y: pick(values), mode: "lines", line: style,
    text: x.map(time => (time === null ? "" : zone.stamp(time))), hovertemplate: "%{text}: %{y:.3~g}",
  });
  const mean = line("Mean", shown.curve.mean, { color: colour("mean"), width: isDetailed ? 1.8 : 0.5 });
  if (!isDetailed) return [mean, marks()];

  const expected = line("Expected", shown.curve.expected, { color: colour("truth"), width: 1.3, dash: "dot" });
  return [interval(places), ...(expected.y.some(value => value !== null) ? [expected] : []), mean, marks()];
}

/** One closed shape for each unbroken run of slots, so that no fill crosses a gap. */
function interval(places) {
  const runs = [[]];
  for (const place of places) {
    if (place === null) runs.push([]);
    else runs.at(-1).push(place);
  }

  const outline = (out, back) =>
    runs.flatMap(run => [...run.map(place => out[place]), ...run.toReversed().map(place => back[place]), null]);
  return {
    name: `${percent(backtest.confidence)} interval of each slot`, mode: "lines", line: { width: 0 }, hoverinfo: "skip",
    x: outline(shown.times, shown.times), y: outline(shown.curve.upper, shown.curve.lower),
    fill: "toself", fillcolor: colour("band"),
  };
}

function marks() {
  return {
    name: "Alert", mode: "markers", yaxis: "y2", marker: { color: colour("bad"), symbol: "triangle-down", size: 11 },
    x: shown.alerts.map(alert => alert.time), y: shown.alerts.map(() => 0.97), hovertemplate: "%{text}<extra></extra>",
    text: shown.alerts.map(({ time, rule, message }) => `${zone.stamp(time)}: ${asText(rule)}<br>${asText(message)}`),
  };
}

function draw() {
  const range = shown.range ?? [shown.times[0] - slotLength / 2, shown.times.at(-1) + slotLength / 2];
  const axis = { gridcolor: colour("grid"), zeroline: false, automargin: true, ticklabelstandoff: 6 };
  const unit = `kWh per meter and ${duration(slotLength)}`;
  Plotly.react(chart, traces(range), {
    margin: { l: 10, r: 20, t: 10, b: 10 },
    paper_bgcolor: "transparent",
    plot_bgcolor: "transparent",
    font: { color: colour("muted"), family: getComputedStyle(document.body).fontFamily },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemclick: false, itemdoubleclick: false },
    xaxis: { ...axis, type: "linear", range: [...range], ...timeTicks(range, zone, chart.clientWidth / 70) },
    yaxis: { ...axis, title: { text: unit, standoff: 12 }, rangemode: "tozero", fixedrange: true },
    yaxis2: { overlaying: "y", range: [0, 1], visible: false, fixedrange: true },
    shapes: shown.alerts.map(alert => ({
      type: "rect", layer: "below", yref: "paper", y0: 0, y1: 1, x0: alert.time, x1: alert.until,
      fillcolor: colour("bad"), opacity: 0.2, line: { color: colour("bad"), width: 1 },
    })),
  }, { displayModeBar: false, doubleClick: false, showTips: false, responsive: true });
}

showReport(backtest);
linkRows();
$("#domain").append(...backtest.curves.map(({ domain }) => element("option", "", domain)));
$("#domain").hidden = backtest.curves.length === 1;
$("#domain").onchange = chooseDomain;
$("#alert").onchange = () => showAlert($("#alert").selectedIndex - 1);
chooseDomain();
chart.on("plotly_doubleclick", () => showAlert(-1));
chart.on("plotly_click", ({ points: [point] }) => point.data.name === "Alert" && showAlert(point.pointIndex));
chart.on("plotly_relayout", change => {
  if ("xaxis.range[0]" in change) {
    shown.range = [change["xaxis.range[0]"], change["xaxis.range[1]"]];
    draw();
  }
});
