// A link to the present view, in a field with a button that copies it.
export default function ({ data, parentElement }) {
  parentElement.querySelector(".gap-link")?.remove();
  const url = new URL(`./?${data.query}`, location.href);
  const row = Object.assign(document.createElement("div"), { className: "gap-link" });
  const field = Object.assign(document.createElement("input"), { readOnly: true, value: url });
  const button = Object.assign(document.createElement("button"), { textContent: data.copy });
  field.ariaLabel = data.label;
  field.onfocus = () => field.select();
  button.onclick = () => {
    field.select();
    // navigator.clipboard is missing on plain http, which is how a workshop connects.
    if (document.execCommand("copy")) button.textContent = data.copied;
  };
  row.append(field, button);
  if (["localhost", "127.0.0.1", "[::1]"].includes(url.hostname)) {
    row.append(Object.assign(document.createElement("small"), { textContent: data.local }));
  }
  parentElement.append(row);
}
