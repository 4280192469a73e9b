// The connection to the server's event stream.

/** Three of the server's heartbeats. A dead network raises no error, so silence has to count as one. */
const SILENCE = 15 * SECOND;
const RETRY = 2 * SECOND;

class Feed {
  source = null;
  timer = 0;

  /** The server's clock less the browser's. */
  skew = 0;

  constructor(onView, onLost) {
    this.onView = onView;
    this.onLost = onLost;

    // A browser allows six connections to a server, so a hidden tab gives its own back.
    document.addEventListener("visibilitychange", () => document.hidden ? this.close() : this.open(this.query));
  }

  /** The server's time, in Unix milliseconds. */
  get now() {
    return Date.now() + this.skew;
  }

  open(query) {
    this.close();
    this.query = query;
    this.source = new EventSource(`events?${query}`);
    this.source.addEventListener("view", event => this.onView(JSON.parse(event.data)));
    this.source.addEventListener("error", () => this.lose());
    this.source.addEventListener("clock", event => {
      this.skew = Number(event.data) - Date.now();
      this.after(SILENCE, () => this.lose());
    });
    this.after(SILENCE, () => this.lose());
  }

  close() {
    clearTimeout(this.timer);
    this.source?.close();
  }

  /** Retries by itself, because an EventSource gives up for good on an error status, such as a proxy's 502. */
  lose() {
    this.close();
    this.after(RETRY, () => this.open(this.query));
    this.onLost();
  }

  after(delay, action) {
    clearTimeout(this.timer);
    this.timer = setTimeout(action, delay);
  }
}
