// Fetches the stored slots and alerts of the days around one.

class Past {
  /** The latest answer for the survey, or null. */
  data = null;

  /** What to tell the user while the answer on show is not the one asked for. */
  notice = "";

  survey = null;
  url = null;
  request = null;

  constructor(onAnswer) {
    this.onAnswer = onAnswer;
  }

  /** Does nothing if this is what was last asked for. With no day, it forgets the past. */
  want(survey, day, domain, compared) {
    const query = new URLSearchParams([["day", day], ["domain", domain], ...compared.map(name => ["compare", name])]);
    const url = survey && day ? `past/${encodeURIComponent(survey)}?${query}` : null;
    if (url === this.url) return;

    this.request?.abort();
    if (!url || survey !== this.survey) this.data = null;
    this.survey = survey;
    this.url = url;
    this.notice = url ? "Reading the stored slots…" : "";
    if (url) this.load(url);
  }

  /** Makes the next `want` ask again, even for the same day. */
  expire() {
    this.url = undefined;
  }

  async load(url) {
    const { signal } = this.request = new AbortController();
    const answer = await fetch(url, { signal })
      .then(response => response.json())
      .catch(() => ({ detail: "The server did not answer." }));
    if (signal.aborted) return;

    if (answer.slots) this.data = answer;
    this.notice = answer.slots ? "" : `${answer.detail ?? "The server did not answer."} Choose a day to try again.`;
    this.onAnswer(Boolean(answer.slots));
  }
}
