// The labels of a 3D chart, as HTML. Plotly's own slant, and run into each other at the corners.
// `layout.meta` gives each axis's title, ticks and ends (the good one first).
const MARGIN_PX = { across: 40, down: 44 };

// Stretches the box to fill the chart. The projection is orthographic: the height is 2 units.
function fitBox({ scene, margin, ...size }, zoom) {
  const [width, height] = [size.width - margin.l - margin.r, size.height - margin.t - margin.b];
  const { x, y, z } = scene.camera.eye;
  const flat = Math.hypot(x, y);
  const [cos, sin, tilt] = [Math.abs(y) / flat, Math.abs(x) / flat, Math.atan2(z, flat)];
  const [across, down] = [width - MARGIN_PX.across, height - MARGIN_PX.down].map((px) => 2 * px / height);
  const depth = 0.65; // of the cost axis's length
  const floor = (sin + depth * cos) * Math.sin(tilt);
  const length = Math.min(across / (cos + depth * sin), 0.5 * down / floor);
  const tall = Math.min((down - length * floor) / Math.cos(tilt), 1.2 * length);
  scene.aspectratio = { x: length * zoom, y: length * depth * zoom, z: tall * zoom };
}

class AxisLabels {
  constructor(root) {
    this.root = root.appendChild(Object.assign(document.createElement("div"), { className: "gap-axes" }));
  }

  set(meta) {
    this.meta = meta;
    this.view = null;
    this.root.replaceChildren();
    if (!meta) return;
    const label = (textContent, className = "") => {
      const element = this.root.appendChild(Object.assign(document.createElement("span"), { textContent, className }));
      return { element, width: element.offsetWidth, height: element.offsetHeight };
    };
    this.best = label(meta.best, "best");
    this.axes = meta.axes.map(({ title, ticks }) => (
      { title: label(title, "title"), ticks: ticks.map(([value, text]) => ({ value, ...label(text) })) }));
  }

  // `pixel` projects a point. A label that would touch one placed before it is hidden.
  place(pixel) {
    if (!this.meta) return;
    const ends = this.meta.axes.map((axis) => axis.ends);
    const at = ([x, y, z]) => pixel({ x, y, z });
    const centre = at(ends.map(([a, b]) => (a + b) / 2));
    const corner = at(ends.map(([good]) => good));
    const view = JSON.stringify([centre, corner]);
    if (view === this.view) return;
    this.view = view;
    const { clientWidth, clientHeight } = this.root;
    const taken = [];
    const put = ({ element, width, height }, from, [nx, ny], gap) => {
      const reach = gap + (Math.abs(nx) * width + Math.abs(ny) * height) / 2;
      const within = (value, size, room) => Math.min(Math.max(value - size / 2, 0), room - size);
      const left = within(from.x + nx * reach, width, clientWidth);
      const top = within(from.y + ny * reach, height, clientHeight);
      const inside = from.x > 0 && from.x < clientWidth && from.y > 0 && from.y < clientHeight;
      const free = inside && !taken.some((other) => left < other.right + 4 && other.left < left + width + 4
        && top < other.bottom && other.top < top + height);
      if (free) taken.push({ left, top, right: left + width, bottom: top + height });
      Object.assign(element.style, { translate: `${left}px ${top}px`, visibility: free ? "visible" : "hidden" });
    };

    const edges = [0, 1, 2].map((axis) => outerEdge(axis, ends, at, centre));
    put(this.best, corner, [0, 1], -4);
    edges.forEach(({ start, end, normal }, axis) => {
      const { title, ticks } = this.axes[axis];
      const [width, height] = ["width", "height"].map((side) => Math.max(0, ...ticks.map((tick) => tick[side])));
      const middle = { x: (start.x + end.x) / 2, y: (start.y + end.y) / 2 };
      if (axis === 2) put(title, start.y < end.y ? start : end, [0, -1], 8);
      else put(title, middle, normal, 7 + Math.abs(normal[0]) * width + Math.abs(normal[1]) * height);
    });
    edges.forEach(({ along, normal }, axis) =>
      this.axes[axis].ticks.forEach((tick) => put(tick, along(tick.value), normal, 4)));
  }
}

// The edge of the box that carries an axis: the leftmost upright one, or the lowest on the floor.
function outerEdge(axis, ends, at, centre) {
  const edges = [[0, 0], [0, 1], [1, 0], [1, 1]].map((sides) => {
    const others = ends.filter((_, k) => k !== axis).map((pair, k) => pair[sides[k]]);
    const along = (value) => at([...others.slice(0, axis), value, ...others.slice(axis)]);
    return { along, start: along(ends[axis][0]), end: along(ends[axis][1]) };
  });
  const rank = ({ start, end }) => (axis === 2 ? start.x + end.x : -start.y - end.y);
  const edge = edges.sort((a, b) => rank(a) - rank(b))[0];
  const [dx, dy] = [edge.end.x - edge.start.x, edge.end.y - edge.start.y];
  const outward = Math.sign((edge.start.x - centre.x) * dy - (edge.start.y - centre.y) * dx) || 1;
  return { ...edge, normal: [dy, -dx].map((part) => outward * part / (Math.hypot(dx, dy) || 1)) };
}
