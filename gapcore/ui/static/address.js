// Keeps the address bar on the present view, and the browser's other tabs up to date.
const REVISION = "gap-planner-revision";

function refreshIfOutdated() {
  const { revision, refresh } = window.gapAddress;
  const latest = localStorage.getItem(REVISION);
  if (!document.hidden && latest !== String(revision)) refresh(latest);
}

export default function ({ data, setTriggerValue }) {
  const query = data.query && `?${data.query}`;
  // Not Streamlit's query parameters, which would add a step to the history for every click.
  if (location.search !== query) history.replaceState(history.state, "", location.pathname + query);
  const first = !window.gapAddress;
  window.gapAddress = { ...data, query, refresh: (latest) => setTriggerValue("outdated", latest) };
  try {
    sessionStorage.setItem("gap-planner-query", query);
    localStorage.setItem(REVISION, data.revision);
  } catch {
    return; // with storage blocked, no other tab shares this one's work
  }
  if (first) {
    addEventListener("storage", ({ key }) => key === REVISION && refreshIfOutdated());
    document.addEventListener("visibilitychange", refreshIfOutdated);
  }
}
