// The list of alerts: each rule's latest state, or each time that one fired in the span on show.

const SEVERITIES = ["critical", "warning", "info"];

const isFiring = alert => alert.state === "firing";

/** The share of its domain's load or meters that an alert is about, where its figures tell. */
function extentOf({ figures }) {
  const { mean, expected, forecast, limit, change, earlierMean, overdueMeters, meters, share } = figures;
  const shares = [mean / (expected ?? forecast ?? limit) - 1, change / earlierMean, overdueMeters / meters, share];
  return Math.abs(shares.find(Number.isFinite) ?? 0);
}

/** An outage in a region fires for the whole and for each tariff too, but the region loses the largest share. */
function mostTellingFirst(a, b) {
  const ranks = alert =>
    [SEVERITIES.indexOf(alert.severity ?? "warning"), alert.domain === "all", -extentOf(alert), -startOf(alert)];
  const others = ranks(b);
  return ranks(a).map((rank, place) => rank - others[place]).find(Boolean) ?? 0;
}

/** `ongoing` goes before the start of an alert that has no end. `linkTo` gives the address of a domain and a time. */
function alertEntry(alert, zone, ongoing, linkTo) {
  const { domain, rule, since, reason, severity } = alert;
  const start = zone.moment(startOf(alert)), end = zone.moment(Date.parse(alert.time));
  const ended = `${since ? `${start} to` : "resolved"} ${end}${reason ? `, ${reason}` : ""}`;
  return {
    kind: `${alert.state}${severity === "info" ? " info" : ""}`,
    title: domain === "all" ? rule : `${rule} · ${domain}`,
    href: linkTo(domain, startOf(alert)),
    tag: severity,
    remark: isFiring(alert) ? `${ongoing} ${start}` : ended,
    text: alert.message,
  };
}

function showAlerts({ alerts, rules, zone: periods }, curve, isOld, linkTo) {
  const zone = new Zone(periods);
  const entries = [
    ...alerts.filter(isFiring).sort(mostTellingFirst),
    ...alerts.filter(alert => !isFiring(alert)).sort((a, b) => Date.parse(b.time) - Date.parse(a.time)),
  ].map(alert => alertEntry(alert, zone, "firing since", linkTo));
  const calm =
    { kind: "none", text: rules > 0 ? `None firing, of ${count(rules, "rule")}.` : "No rule is being watched." };
  const ready = curve?.learningUntil && zone.date(Date.parse(curve.learningUntil));
  const learning = ready ? [{ kind: "none", text: `The usual pattern is being learned until ${ready}.` }] : [];
  setText($("#alerts-title"), isOld ? "Alerts, as last known" : "Alerts");
  showList($("#alerts"), alerts.some(isFiring) ? [...entries, ...learning] : [calm, ...learning, ...entries]);
}

/** A firing and its resolution make one entry, in the firing's words. `past` is null until it has come. */
function showPastAlerts(past, range, linkTo) {
  setText($("#alerts-title"), "Alerts of this span");
  if (!past) return showList($("#alerts"), []);

  const spells = [], open = new Map(), zone = new Zone(past.zone);
  for (const alert of past.alerts) {
    const rule = JSON.stringify([alert.domain, alert.rule]), began = open.get(rule);
    open.delete(rule);
    if (began && !isFiring(alert)) {
      const { state, time, reason } = alert;
      Object.assign(began, { since: began.since ?? began.time, state, time, reason });
    } else {
      spells.push({ ...alert, hasFired: isFiring(alert) });
      if (isFiring(alert)) open.set(rule, spells.at(-1));
    }
  }

  const entries = spells
    .filter(spell => startOf(spell) <= range[1] && (isFiring(spell) || Date.parse(spell.time) >= range[0]))
    .toSorted((a, b) => startOf(a) - startOf(b) || mostTellingFirst(a, b))
    .map(spell => ({ ...alertEntry(spell, zone, "from", linkTo), kind: spell.hasFired ? "fired" : "resolved" }));
  showList($("#alerts"), entries.length > 0 ? entries : [{ kind: "none", text: "None is stored." }]);
}

function showFiringCount(alerts) {
  const firing = alerts.filter(isFiring).length;
  $("#firing").hidden = firing === 0;
  setText($("#firing"), `${count(firing, "alert")} firing`);
}
