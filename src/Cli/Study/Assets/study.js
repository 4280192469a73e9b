// Fills the study's page from the data inside it.

const study = JSON.parse($("#data").textContent);
const zone = new Zone(study.zone);
const slotLength = study.intervalSeconds * SECOND;
const times = Array.from({ length: study.slots }, (_, slot) => Date.parse(study.start) + slot * slotLength);

function curve(name, y, colourName, dash = "solid") {
  return {
    name, y, x: times, mode: times.length > 1 ? "lines" : "markers",
    line: { color: colour(colourName), width: 1.5, dash },
    text: times.map(time => zone.moment(time)),
    hovertemplate: "%{text}: %{y:.3~g}",
  };
}

function drawChart(node, traces, unit) {
  const axis = { gridcolor: colour("grid"), zeroline: false, fixedrange: true, automargin: true, ticklabelstandoff: 6 };
  Plotly.newPlot(node, traces, {
    margin: { l: 10, r: 20, t: 10, b: 10 },
    paper_bgcolor: "transparent",
    plot_bgcolor: "transparent",
    font: { color: colour("muted"), family: getComputedStyle(document.body).fontFamily },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
    xaxis: { ...axis, ...timeTicks([times[0], times.at(-1)], zone, node.clientWidth / 90) },
    yaxis: { ...axis, title: { text: unit, standoff: 12 }, rangemode: "tozero", exponentformat: "e" },
  }, { displayModeBar: false });
}

function drawFigures() {
  const figures = study.cases[$("#case").selectedIndex];
  const edge = { x: times, mode: "lines", line: { width: 0 }, hoverinfo: "skip", legendgroup: "band" };
  const band = figures.band === null ? [] : [
    { ...edge, y: figures.lower, showlegend: false },
    { ...edge, y: figures.upper, name: figures.band, fill: "tonexty", fillcolor: colour("band") },
  ];
  const means = [curve("Estimate", figures.mean, "mean"), curve("True mean", figures.trueMean, "truth")];
  drawChart($("#mean"), [...band, ...means], "kWh per meter and slot");
  drawChart($("#variance"), [
    curve("Estimate", figures.estimatedVariance, "mean"),
    curve("Empirical", figures.empiricalVariance, "truth"),
    curve("Hájek", figures.hajekVariance, "text", "2px,2px"),
  ], "kWh²");

  const cells = times.filter((_, slot) => slot % figures.surfaceStep === 0), step = slotLength * figures.surfaceStep;
  drawSurface($("#approximation"), figures.approximationError, cells, step, zone);
  drawSurface($("#estimation"), figures.estimationError, cells, step, zone);
}

showReport(study);
if (study.cases.length === 0) {
  $("#figures").remove();
} else {
  $("#case").append(...study.cases.map(({ title }) => element("option", "", title)));
  $("#case").onchange = window.onresize = drawFigures;
  drawFigures();
}
