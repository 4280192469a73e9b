// What the pages of a study and of a backtest share: the theme, the facts and the tables.

const colour = name => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

function tableSection({ title, note, header, labels, rows }) {
  const classOf = (text, column) => {
    if (column < labels) return "label";
    return text.startsWith("!") ? "short" : "";
  };
  const row = (tag, cells) =>
    element("tr", "", ...cells.map((text, column) => element(tag, classOf(text, column), text)));
  const body = element("tbody", "", ...rows.map(cells => row("td", cells)));
  const table = element("table", "", element("thead", "", row("th", header)), body);
  return element("section", "", element("h2", "", title), element("div", "scroll", table), element("p", "", note));
}

function showReport({ facts, tables }) {
  if (matchMedia("(prefers-color-scheme: dark)").matches) document.documentElement.dataset.theme = "dark";
  $("#facts").append(...facts.flatMap(({ name, text }) => [element("dt", "", name), element("dd", "", text)]));
  $("#tables").append(...tables.map(tableSection));
}
