// Saves what the chart shows as CSV. Text is guarded as in the server's files (CsvCell.cs).

function csvText(text) {
  const escape = character => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const plain = text.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, escape).replace(/^(?=\s*[=+\-@])/, "'");
  return /[,;"]/.test(plain) ? `"${plain.replaceAll('"', '""')}"` : plain;
}

/** A row for each domain and slot on show. The columns' names say which kind of bounds they hold. */
function shownCsv(curve, [from, to]) {
  const curves = [curve, ...curve.compared];
  const lines = LINES.map(({ key }) => key).filter(key => hasValue(curve[key]));
  const limits = curve.isPast ? ["pointwiseLower", "pointwiseUpper"] : ["lower", "upper"];
  const header = ["survey", "domain", "time", "unit", "mean", ...limits, "confidence", "responseRate", ...lines];
  const row = (each, slot) => [
    csvText(each.survey),
    csvText(each.domain),
    utc(each.times[slot]),
    each.unit === "MW" ? "MW" : "kWh per meter",
    each.mean[slot],
    each.lower[slot],
    each.upper[slot],
    confidenceAt(each, slot),
    each.responseRate[slot],
    ...lines.map(key => each[key][slot]),
  ];
  const rows = curves.flatMap(each =>
    each.times.flatMap((time, slot) => time >= from && time <= to ? [row(each, slot)] : []));
  return [header, ...rows].map(cells => `${cells.join(",")}\n`).join("");
}

/** The file is made at the click, so that it is what was on show at that moment. */
function startDownload(chart) {
  const link = $("#download");
  link.addEventListener("click", () => {
    URL.revokeObjectURL(link.href);
    link.href = URL.createObjectURL(new Blob([shownCsv(chart.shown, chart.range)], { type: "text/csv" }));
    link.download = `${chart.curve.survey}-${chart.curve.zone.isoDate(chart.range[0] + chart.curve.step / 2)}.csv`;
  });
}
