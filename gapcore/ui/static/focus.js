// Keeps the keyboard's place. Streamlit puts a panel at the end of the page, and replaces a
// control that changes; either would send the next Tab back to the top.
const CONTROLS = ":is(button, input, a[href]):not(:disabled, [tabindex='-1'], [aria-label^='Help for'])";
const PANELS = "[class*='st-key-inside-'], .st-key-site";
// Where the focus goes when the site panel closes.
const SITE_OPENER = ".st-key-edit";

const shown = (root) => [...(root?.querySelectorAll(CONTROLS) ?? [])].filter((each) => each.getClientRects().length);
// A control's key, without the language and the version that `binding.py` adds.
const keyOf = (control) =>
  control.closest("[class*='st-key-']")?.className.match(/st-key-\S+/)[0].replace(/-[a-z]{2}-\d+$/, "-");

function watch() {
  const known = new WeakSet();
  let keyboard = false;
  let last = null;
  // Streamlit loads each kind of control on first use, so a panel's first one may come last.
  // Until the user acts, the focus follows whichever is first.
  let entering = null;
  for (const name of ["keydown", "pointerdown"]) {
    addEventListener(name, () => {
      keyboard = name === "keydown";
      entering = null;
    }, { capture: true });
  }
  addEventListener("focusin", ({ target }) => {
    last = { target, key: keyOf(target), inSite: Boolean(target.closest(".st-key-site")) };
  });

  new MutationObserver(() => {
    for (const panel of document.querySelectorAll(PANELS)) {
      if (!known.has(panel) && keyboard) entering = panel;
      known.add(panel);
    }
    const first = entering?.isConnected && shown(entering)[0];
    if (first) {
      if (document.activeElement !== first) first.focus();
    } else if (keyboard && last?.key && !last.target.isConnected && document.activeElement === document.body) {
      const same = last.key.endsWith("-") ? `[class*='${last.key}']` : `.${CSS.escape(last.key)}`;
      const closed = last.inSite && !document.querySelector(".st-key-site");
      shown(document.querySelector(closed ? SITE_OPENER : same))[0]?.focus({ preventScroll: true });
    }
  }).observe(document.body, { childList: true, subtree: true });
  return true;
}

export default function () {
  window.gapFocus ??= watch();
}
