// Fetches the stored slots and alerts of the days around one, and keeps trying until they come.

/** A dead network raises no error, so a request that takes this long counts as one. */
const PATIENCE = MINUTE;

class Past {
  /** The latest answer, with the `url` and the `subject` that it answers. */
  answer = null;

  /** Why the slots that were last asked for have not come. */
  notice = "";

  url = null;
  request = null;

  constructor(onChange) {
    this.onChange = onChange;
  }

  /**
   * The stored slots, or null until they come. An earlier answer serves meanwhile, if it has the same domains over
   * all of the span. With no day, it forgets the past.
   */
  get(survey, [domain, ...compare], day, span) {
    const subject = `past/${encodeURIComponent(survey)}?${queryOf({ domain, compare })}`;
    const url = day && `${subject}&${queryOf({ day })}`;
    if (url !== this.url) {
      this.url = url;
      this.request?.abort();
      this.request = null;
      this.notice = "Reading the stored slots…";
      if (url) this.load(url, subject);
      else this.answer = null;
    }

    const { answer } = this;
    const covers = span && answer?.subject === subject
      && Date.parse(answer.start) <= span[0] && span[1] <= Date.parse(answer.end);
    return covers || answer?.url === url ? answer : null;
  }

  async load(url, subject) {
    const request = this.request = new AbortController();
    setTimeout(() => request.abort(), PATIENCE);
    const response = await fetch(url, { signal: request.signal }).catch(() => null);
    const body = await response?.json().catch(() => null);
    if (request !== this.request) return;

    if (body?.slots) {
      this.answer = { ...body, url, subject };
    } else if (response?.status === 400) {
      this.notice = body?.detail ?? "The server refused this address.";
    } else {
      this.notice = `${body?.detail ?? "The server did not answer."} Retrying.`;
      const delay = response?.headers.get("Retry-After") * SECOND || RETRY;
      setTimeout(() => request === this.request && this.load(url, subject), delay);
    }
    this.onChange();
  }
}
