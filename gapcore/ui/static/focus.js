// Keeps the keyboard's place. Streamlit puts a panel at the end of the page, and replaces a
// control that changes; either would send the next Tab back to the top.
const CONTROLS = ":is(button, input, a[href]):not(:disabled, [tabindex='-1'], [aria-label^='Help for'])";
const PANELS = "[class*='st-key-inside-'], .st-key-site";

const shown = (root) => [...(root?.querySelectorAll(CONTROLS) ?? [])].filter((each) => each.getClientRects().length);
// A control's key, without the language and the version that `binding.py` adds.
const keyOf = (control) =>
  control.closest("[class*='st-key-']")?.className.match(/st-key-\S+/)[0].replace(/-[a-z]{2}-\d+$/, "-");

function watch() {
  const entered = new WeakSet();
  let keyboard = false;
  let last = null;
  addEventListener("keydown", () => { keyboard = true; }, { capture: true });
  addEventListener("pointerdown", () => { keyboard = false; }, { capture: true });
  addEventListener("focusin", ({ target }) => { last = { target, key: keyOf(target) }; });

  new MutationObserver(() => {
    for (const panel of document.querySelectorAll(PANELS)) {
      const first = !entered.has(panel) && shown(panel)[0];
      if (!first) continue;
      entered.add(panel);
      if (keyboard) first.focus();
    }
    if (keyboard && last?.key && !last.target.isConnected && document.activeElement === document.body) {
      const heirs = last.key.endsWith("-") ? `[class*='${last.key}']` : `.${CSS.escape(last.key)}`;
      shown(document.querySelector(heirs))[0]?.focus({ preventScroll: true });
    }
  }).observe(document.body, { childList: true, subtree: true });
  return true;
}

export default function () {
  window.gapFocus ??= watch();
}
