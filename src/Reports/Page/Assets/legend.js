// The chart's heading, legend and tools, and the footer that says what its bounds mean.

/** A legend's or a readout's label, behind a sample of its line. */
function swatch(node, key, colour, dash) {
  node.dataset.key = key;
  if (colour) node.style.setProperty("--stroke", `var(--${colour})`);
  if (dash) node.classList.add("dashed");
  return node;
}

function startLegend(onToggle) {
  $("#legend [data-key=band]").after(...LINES.map(({ key, label, colour, dash }) => {
    const button = swatch(element("button", "", label), key, colour, dash);
    Object.assign(button, { type: "button", title: "Show or hide" });
    button.addEventListener("click", () => onToggle(key));
    return element("li", "", button);
  }));
}

function showLegend(curve, range, zoneName) {
  const { zone, times, compared, at } = curve;
  const isLoad = curve.unit === "MW";
  const extent = range.map(time => zone.stamp(time + curve.step / 2)).join(" to ");
  const unit = `${isLoad ? "MW over" : `${curve.unit} per`} ${duration(curve.step)}`;
  const whose = compared.length > 0 ? "each domain" : curve.domain === "all" ? "" : curve.domain;
  const perMeter = whose ? `Mean load per meter in ${whose}` : "Mean load per meter";
  setText($("#title"), isLoad ? `Load of ${whose || "the population"}` : perMeter);
  setText($("#units"), `${unit} · ${extent} · ${zoneName}`);
  setText($("#legend [data-key=mean]"), compared.length > 0 ? domainLabel(curve.domain) : "Estimate");
  const level = curve.confidence === null ? "" : percent(curve.confidence);
  setText($("#legend [data-key=band]"), `${level} ${curve.isPast ? "pointwise interval" : "simultaneous band"}`);
  setText($("#legend [data-key=at]"), at ? zone.moment(at) : "");
  for (const { key } of LINES) $(`#legend [data-key=${key}]`).ariaPressed = !curve.hidden.includes(key);
  const present = {
    ...linesOf(({ key }) => hasValue(curve[key])),
    band: hasValue(curve.lower),
    provisional: curve.settled < times.length,
    wave: curve.newWaves.length > 0,
    alert: curve.firing.some(alert => startOf(alert) >= times[0]),
    at: at >= range[0] && at <= range[1],
  };
  for (const [key, shown] of Object.entries(present)) $(`#legend [data-key=${key}]`).closest("li").hidden = !shown;
}

/** The compared domains, each as a button that removes it, the picker that adds one, and the choice of unit. */
function showTools(curve, domains) {
  const names = curve.compared.map(({ domain }) => domain);
  fill($("#compared"), names, (name, index) => {
    const button = swatch(element("button", "", `${domainLabel(name)} ×`), "compared", COMPARED[index]);
    Object.assign(button, { type: "button", value: name, ariaLabel: `Stop comparing ${domainLabel(name)}` });
    return element("li", "", button);
  });
  const others = domains.filter(name => name !== curve.domain && !names.includes(name));
  showPicker($("#compare"), [["", "Compare…"], ...others.map(name => [name, domainLabel(name)])], "");
  $("#compare").hidden = others.length === 0 || names.length >= COMPARED.length;

  $("#unit").hidden = !curve.hasLoad;
  for (const button of $("#unit").children) button.ariaPressed = button.value === curve.unit;
}

function showFooter(curve) {
  const method = curve.isPast
    ? "These are stored slots, as last revised. Each interval holds for its own slot alone, so it is narrower than "
      + "a simultaneous band, and the true curve is expected to leave it now and then."
    : "The band is built to hold the true mean in every slot of the window at once, "
      + `in ${percent(curve.confidence)} of samples. Band: ${curve.band}. Variance: ${curve.variance}.`;
  const doubt = " The load has no bounds where the domain's number of meters is itself estimated.";
  setText($("#method"), method + (curve.countIsEstimated ? doubt : ""));
  for (const link of document.querySelectorAll("#links [data-route]")) {
    link.hidden = curve.isPast || Boolean(report);
    link.href = `${surveyUrl(curve.survey, link.dataset.route)}?${new URLSearchParams({ domain: curve.domain })}`;
  }
}
