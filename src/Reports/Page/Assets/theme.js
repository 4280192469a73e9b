// The choice between light and dark, which follows the system's until the user switches it.

function startTheme(onChange) {
  const key = "streamsurvey.theme";
  const system = matchMedia("(prefers-color-scheme: dark)");
  const apply = dark => {
    document.documentElement.dataset.theme = dark ? "dark" : "light";
    onChange();
  };

  // Storage throws where it is forbidden, as in a sandboxed preview of a report. The choice then lasts until reload.
  const storage = use => { try { return use(localStorage); } catch { return null; } };
  const follow = () => apply((storage(store => store.getItem(key)) ?? (system.matches ? "dark" : "light")) === "dark");
  system.addEventListener("change", follow);
  $("#theme").addEventListener("click", () => {
    const dark = document.documentElement.dataset.theme !== "dark";
    const theme = dark ? "dark" : "light";
    storage(store => dark === system.matches ? store.removeItem(key) : store.setItem(key, theme));
    apply(dark);
  });
  follow();
}
