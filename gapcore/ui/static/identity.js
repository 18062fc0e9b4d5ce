// Tells the server which browser this is, and prepares the page: its language, and plotly.js.
const STORE = "gap-planner-token";

function token() {
  // randomUUID is missing on plain http, which is how a workshop's tablets connect.
  const bytes = crypto.getRandomValues(new Uint8Array(20));
  window.gapToken ??= Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  try {
    if (!/^[0-9a-f]{40}$/.test(localStorage.getItem(STORE))) localStorage.setItem(STORE, window.gapToken);
    return localStorage.getItem(STORE);
  } catch {
    return window.gapToken;
  }
}

// Whether the address is the one that address.js wrote in this tab, and so no link to follow.
function isOwnAddress() {
  try {
    return sessionStorage.getItem("gap-planner-query") === location.search;
  } catch {
    return false;
  }
}

// Streamlit would have it sent again on every reload, which poor wifi cannot afford.
async function load(url, cache = "force-cache") {
  try {
    const src = URL.createObjectURL(await (await fetch(url, { cache })).blob());
    await new Promise((onload, onerror) =>
      document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror })));
  } catch {
    // tried again below
  }
  if (window.Plotly) return window.Plotly;
  await new Promise((resume) => setTimeout(resume, 2000));
  return load(url, "reload");
}

// After a gap the server may no longer know this tab, and would drop its first click.
function greetOnReconnection() {
  const app = document.querySelector("[data-test-connection-state]");
  const watcher = new MutationObserver(() => {
    if (app.dataset.testConnectionState === "CONNECTED") setTimeout(() => window.gapGreet());
  });
  watcher.observe(app, { attributeFilter: ["data-test-connection-state"] });
}

export default function ({ data, setTriggerValue }) {
  if (!window.gapGreet) greetOnReconnection();
  window.gapGreet = () =>
    setTriggerValue("hello", { token: token(), query: location.search, own: isOwnAddress() });
  if (!data.known) window.gapGreet();
  document.documentElement.lang = data.language;
  for (const [name, word] of Object.entries(data.words)) {
    document.documentElement.style.setProperty(`--gap-${name}`, JSON.stringify(word));
  }
  window.gapPlotly ??= load(new URL(data.plotly, location.href));
}
