// A table whose rows are chosen by mouse or keyboard, and sorted by any column.
const STEPS = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10, Home: -1e9, End: 1e9 };

const compare = (a, b) => (typeof a === "string" ? a.localeCompare(b) : a - b);

class Rows {
  constructor(parent) {
    this.root = parent.appendChild(document.createElement("div"));
    this.root.className = "gap-rows gap-frame scroll";
    this.root.rows = this;
    this.root.addEventListener("click", (event) => this.chooseRow(event.target.closest("tbody tr")));
    this.root.addEventListener("keydown", (event) => this.key(event));
  }

  update(data, choose) {
    const fresh = data.revision !== this.data?.revision;
    const moved = data.selected !== this.data?.selected;
    if (!this.order || JSON.stringify(data.order) !== JSON.stringify(this.data.order)) {
      this.order = data.order ?? { column: 0, sign: 1 };
    }
    Object.assign(this, { data, choose });
    const inside = this.root.contains(document.activeElement);
    if (fresh) this.build();
    // While the user is on the keys, the server's answers lag behind them.
    if (fresh || (moved && !this.timer)) this.mark(this.row(data.selected), inside);
  }

  row(id) {
    return [...this.body.rows].find((row) => row.dataset.id === id);
  }

  alignment(column) {
    return column < (this.data.text_columns ?? 0) ? "" : "number";
  }

  build() {
    const table = Object.assign(document.createElement("table"), { className: "gap-table" });
    table.setAttribute("role", "grid");
    table.setAttribute("aria-label", this.data.label);
    const head = table.createTHead().insertRow();
    const { column: sorted, sign } = this.order;
    this.data.header.forEach((title, column) => {
      const cell = head.appendChild(document.createElement("th"));
      cell.className = this.alignment(column);
      if (column === sorted) cell.ariaSort = sign > 0 ? "ascending" : "descending";
      const button = cell.appendChild(document.createElement("button"));
      button.textContent = title;
      button.onclick = () => {
        this.order = { column, sign: column === sorted ? -sign : 1 };
        this.build();
        this.mark(this.row(this.data.selected), false);
        this.root.querySelectorAll("th button")[column].focus();
      };
    });
    this.body = table.createTBody();
    // Faint rows stay at the end, whatever the order, where `faint_last` asks for it.
    const rows = [...this.data.rows].sort((a, b) =>
      (this.data.faint_last && Boolean(a.faint) - Boolean(b.faint))
      || sign * compare(a.values[sorted], b.values[sorted]));
    for (const { id, cells, faint } of rows) {
      const row = this.body.insertRow();
      Object.assign(row, { tabIndex: -1, className: faint ? "faint" : "" }).dataset.id = id;
      cells.forEach((text, column) =>
        Object.assign(row.insertCell(), { className: this.alignment(column), textContent: text }));
    }
    this.root.replaceChildren(table);
  }

  mark(chosen, focus) {
    const entry = chosen ?? this.body.rows[0];
    for (const row of this.body.rows) {
      row.ariaSelected = String(row === chosen);
      row.tabIndex = row === entry ? 0 : -1;
    }
    if (focus) entry?.focus({ preventScroll: true });
    const top = (chosen?.offsetTop ?? NaN) - this.root.scrollTop;
    if (top < 50 || top > this.root.clientHeight - 40) {
      this.root.scrollTop = chosen.offsetTop - this.root.clientHeight / 2;
    }
  }

  chooseRow(row, delay = 0) {
    if (!row) return;
    this.mark(row, true);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.timer = null;
      this.choose(row.dataset.id);
    }, delay);
  }

  key(event) {
    const row = event.target.closest("tbody tr");
    const step = STEPS[event.key] ?? (["Enter", " "].includes(event.key) ? 0 : null);
    if (!row || step === null) return;
    event.preventDefault();
    const index = Math.min(Math.max(row.sectionRowIndex + step, 0), this.body.rows.length - 1);
    // With `confirm`, the arrows only move the mark, and Enter chooses.
    if (this.data.confirm && step) this.mark(this.body.rows[index], true);
    else this.chooseRow(this.body.rows[index], 150);
  }
}

export default function ({ data, parentElement, setTriggerValue }) {
  const rows = parentElement.querySelector(".gap-rows")?.rows ?? new Rows(parentElement);
  rows.update(data, (id) => setTriggerValue("chosen", id));
}
