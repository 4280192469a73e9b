// What the page says in each state of a survey and of its own connection.

/**
 * For each state: its label, a banner over any figures that are shown, and a title and text if there are none.
 * With `isOld`, nothing is keeping the figures and the alerts up to date.
 */
const STATES = {
  connecting: { label: "Connecting", empty: ["Connecting", "Waiting for the server to answer."] },
  live: { label: "Live" },
  file: { label: "Report" },
  stale: {
    label: "Stale",
    banner: "The window has stopped moving: too few readings are arriving, or no process is estimating. "
      + "These are the last figures.",
  },
  disconnected: {
    label: "Disconnected",
    isOld: true,
    banner: "No connection to the server, so these figures may be out of date. Retrying.",
    empty: ["No connection to the server", "The page keeps trying, and carries on by itself when the server is back."],
  },
  outage: {
    label: "Out of date",
    isOld: true,
    banner: "These are the last figures and alerts that could be read.",
    empty: ["The results cannot be read", "The page carries on by itself once they can."],
  },
  waiting: {
    label: "Waiting",
    empty: ["Waiting for readings", "The curve appears once a quorum of the sampled meters has reported a slot."],
  },
  restoring: {
    label: "Restoring",
    isOld: true,
    banner: "The window is being rebuilt from Kafka. These are the last figures and alerts from before.",
    empty: ["Restoring the window", "The survey's readings are being replayed from Kafka. No partial window is shown."],
  },
  failed: {
    label: "Failed",
    isOld: true,
    banner: "An error stopped this survey, and the estimator's log has the cause. These are its last figures.",
    empty: ["This survey has stopped", "An error stopped its estimates. The estimator's log has the cause."],
  },
  unknown: { label: "Not found" },
};
const NO_ESTIMATE = ["No estimate", "No slot of the window has enough readings."];

/** The title and text for a survey or a domain that the server does not have. */
const notFound = (kind, name) =>
  [name ? `There is no ${kind} “${name}”` : `There is no ${kind}`, "Check the address, or choose another above."];

/** `outage` is why the server cannot read the topics, if so. `absent` is from `notFound`, if that applies. */
function showStatus(state, outage, absent) {
  const { label, banner = "", empty = NO_ESTIMATE } = STATES[state];
  const [title, text] = absent ?? empty, cause = state === "outage" ? `${outage} ` : "";
  document.body.dataset.state = state;
  document.body.classList.toggle("old", Boolean(banner));
  setText($("#state"), label);
  setText($("#banner"), cause + banner);
  $("#banner").hidden = !banner || $("#curve").hidden;
  $("#empty").hidden = !$("#curve").hidden;
  setText($("#empty h2"), title);
  setText($("#empty p"), cause + text);
}
