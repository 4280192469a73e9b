// What the page says in each state of a survey and of its own connection.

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
