// Tells the server which tab this is, and prepares the page: its language, and plotly.js.
const STORE = "gap-planner-token";

function token() {
  // randomUUID is missing on plain http, which is how a workshop's tablets connect.
  const bytes = crypto.getRandomValues(new Uint8Array(20));
  window.gapToken ??= Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  try {
    if (!sessionStorage.getItem(STORE)) sessionStorage.setItem(STORE, window.gapToken);
    return sessionStorage.getItem(STORE);
  } catch {
    return window.gapToken;
  }
}

function load(url) {
  return new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: url });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => setTimeout(() => load(url).then(resolve, reject), 2000);
    document.head.append(script);
  });
}

export default function ({ data, setTriggerValue }) {
  if (!data.known) setTriggerValue("token", token());
  document.documentElement.lang = data.language;
  for (const [name, word] of Object.entries(data.words)) {
    document.documentElement.style.setProperty(`--gap-${name}`, JSON.stringify(word));
  }
  window.gapPlotly ??= load(new URL(data.plotly, location.href));
}
