// A row of bars, each a button: `data.bars` has rows of { id, value, top, bottom, label }.
export default function ({ data, parentElement, setTriggerValue }) {
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const root = parentElement.querySelector(".gap-bars") ?? parentElement.appendChild(make("div", { className: "gap-bars" }));
  const content = JSON.stringify(data.bars);
  if (root.content !== content) {
    root.content = content;
    const most = Math.max(...data.bars.map((bar) => bar.value)) || 1;
    root.replaceChildren(...data.bars.map(({ id, value, top, bottom, label }) => {
      const button = make("button", { ariaLabel: label, value: id, disabled: !id });
      const bar = make("i");
      bar.style.setProperty("--share", value / most);
      button.append(make("b", { textContent: top }), bar, make("span", { textContent: bottom }));
      return button;
    }));
  }
  for (const button of root.children) {
    button.ariaPressed = String(button.value === data.selected);
    button.onclick = () => setTriggerValue("chosen", button.value);
  }
}
