// A Plotly chart whose points can be chosen. Plotly's own clicks miss in 3D, so this projects the
// points to pixels and picks among them itself. The ring and the tooltip are plain HTML, so
// choosing a point redraws nothing. `chart_axes.js` is loaded before this file.
const DRAG_PX = 5;
const TIE_PX = 0.01;
const REACH_PX = { mouse: 14, other: 24 };

const multiply = (m, v) =>
  [0, 1, 2, 3].map((k) => m[k] * v[0] + m[4 + k] * v[1] + m[8 + k] * v[2] + m[12 + k] * v[3]);

class Chart {
  constructor(parent) {
    const part = (name, inside) =>
      inside.appendChild(Object.assign(document.createElement("div"), { className: name }));
    this.root = part("gap-chart", parent);
    this.plot = part("gap-plot", this.root);
    this.labels = new AxisLabels(this.root);
    this.ring = part("gap-ring", this.root);
    this.tip = part("gap-tip", this.root);
    this.root.chart = this;
    this.points = [];
    this.followUntil = 0;
    this.wheelUntil = 0;

    const listen = (name, handler) =>
      this.root.addEventListener(name, handler.bind(this), { capture: true, passive: true });
    listen("pointerdown", this.press);
    listen("pointermove", this.hover);
    listen("pointerleave", () => this.showTip(null));
    listen("wheel", () => {
      this.showTip(null);
      this.wheelUntil = performance.now() + 300;
      this.follow();
    });
    // A chart below the fold must not slow down the maps.
    this.watchers = [
      new IntersectionObserver((entries) => {
        this.visible = entries.at(-1).isIntersecting;
        this.draw();
      }, { rootMargin: "0px 0px -20px 0px" }),
      new ResizeObserver(() => this.draw()),
    ];
    this.watchers.forEach((watcher) => watcher.observe(this.root));
  }

  update(data, choose) {
    this.data = data;
    this.choose = choose;
    this.root.className = `gap-chart ${data.size}${this.root.matches(".pointing:hover") ? " pointing" : ""}`;
    this.root.setAttribute("role", "img");
    this.root.setAttribute("aria-label", data.label);
    this.selected = data.selected;
    this.placeRing();
    this.draw();
  }

  get scene() {
    return this.plot._fullLayout?.scene?._scene;
  }

  async draw() {
    const wanted = () => [this.data.revision, this.root.clientWidth, this.root.clientHeight].join();
    if (!this.visible || !this.data || this.drawing || this.drawn === wanted()) return;
    // A redraw during a drag would throw the camera back.
    if (this.pressed || performance.now() < this.wheelUntil || !window.gapPlotly) {
      setTimeout(() => this.draw(), 100);
      return;
    }
    this.drawing = true;
    try {
      const Plotly = await window.gapPlotly;
      if (!this.root.isConnected) return;
      const { data, layout } = JSON.parse(this.data.figure);
      this.drawn = wanted();
      Object.assign(layout, { width: this.root.clientWidth, height: this.root.clientHeight });
      if (layout.scene) {
        // The wheel zooms an orthographic view by scaling its box.
        const zoom = this.scene ? this.scene.glplot.getAspectratio().x / this.fitted : 1;
        fitBox(layout, zoom);
        this.fitted = layout.scene.aspectratio.x / zoom;
      }
      this.camera = this.scene?.getCamera() ?? this.camera;
      if (layout.scene && this.camera) layout.scene.camera = this.camera;
      await Plotly.react(this.plot, data, layout, { displayModeBar: false, doubleClick: false });
      this.points = data.flatMap((trace) =>
        (trace.customdata ?? []).map(([id, ...tip], k) => ({ id, tip, x: trace.x[k], y: trace.y[k], z: trace.z?.[k] })));
      this.labels.set(layout.meta);
      this.showTip(null);
      this.follow();
    } finally {
      this.drawing = false;
    }
    this.draw();
  }

  // Where a point is drawn, in pixels from the chart's corner.
  pixel({ x, y, z }) {
    const { scene } = this;
    if (!scene) {
      const { xaxis, yaxis } = this.plot._fullLayout;
      return { x: xaxis._offset + xaxis.l2p(x), y: yaxis._offset + yaxis.l2p(y), depth: 0 };
    }
    const { model, view, projection } = scene.glplot.cameraParams;
    const scaled = [...[x, y, z].map((value, axis) => value * scene.dataScale[axis]), 1];
    const [px, py, depth, w] = multiply(projection, multiply(view, multiply(model, scaled)));
    const box = scene.container;
    return {
      x: box.offsetLeft + (0.5 + px / w / 2) * box.offsetWidth,
      y: box.offsetTop + (0.5 - py / w / 2) * box.offsetHeight,
      depth: w > 0 ? depth / w : Infinity,
    };
  }

  // The point whose centre is nearest, within reach. Of equally near ones, that in front.
  pointAt(event) {
    if (this.drawing) return undefined;
    const box = this.root.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left, event.clientY - box.top];
    const near = this.points
      .map((point) => ({ point, at: this.pixel(point) }))
      .map(({ point, at }) => ({ point, ...at, gap: Math.hypot(at.x - x, at.y - y) }))
      .filter(({ gap, depth }) =>
        gap <= (REACH_PX[event.pointerType] ?? REACH_PX.other) && depth < Infinity);
    const least = Math.min(...near.map(({ gap }) => gap));
    return near.filter(({ gap }) => gap <= least + TIE_PX).sort((a, b) => a.depth - b.depth)[0];
  }

  press(down) {
    if (this.pressed) {
      this.pressed.dragged = true; // a second finger: a pinch
      return;
    }
    const pressed = (this.pressed = { dragged: down.button !== 0 });
    const hit = this.pointAt(down);
    const over = new AbortController();
    const listen = (name, handler) =>
      window.addEventListener(name, handler, { capture: true, signal: over.signal });
    const release = () => {
      over.abort();
      this.pressed = null;
      this.wheelUntil = performance.now() + (pressed.dragged ? 300 : 0);
      if (pressed.dragged) this.follow();
    };
    listen("pointermove", (event) => {
      const moved = Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY);
      pressed.dragged ||= moved >= DRAG_PX;
      this.follow();
    });
    listen("pointercancel", release);
    listen("pointerup", () => {
      release();
      if (pressed.dragged || !hit?.point.id) return;
      this.selected = hit.point;
      this.placeRing();
      this.choose(hit.point.id);
    });
  }

  hover(event) {
    this.showTip(this.pressed || event.pointerType === "touch" ? null : this.pointAt(event));
  }

  showTip(hit) {
    this.root.classList.toggle("pointing", Boolean(hit));
    if (!hit) return;
    this.tip.textContent = hit.point.tip.join("\n");
    const left = Math.min(hit.x + 14, this.root.clientWidth - this.tip.offsetWidth);
    const above = hit.y - this.tip.offsetHeight - 12;
    this.tip.style.translate = `${Math.max(left, 0)}px ${above < 0 ? hit.y + 14 : above}px`;
  }

  // Keeps the ring and the labels in place while the camera glides.
  follow() {
    const idle = performance.now() > this.followUntil;
    this.followUntil = performance.now() + 500;
    const step = () => {
      this.placeRing();
      if (this.scene && !this.drawing) this.labels.place((point) => this.pixel(point));
      if (performance.now() <= this.followUntil) requestAnimationFrame(step);
    };
    if (idle) requestAnimationFrame(step);
  }

  placeRing() {
    // A plan's dot may stand at an estimate of its cost, and the ring belongs on the dot.
    const dot = this.points.findLast(({ id }) => id === this.selected?.id) ?? this.selected;
    const at = dot && this.points.length && !this.drawing && this.pixel(dot);
    if (at) this.ring.style.translate = `${at.x}px ${at.y}px`;
    if (at || !this.selected) this.ring.style.display = at && at.depth < Infinity ? "block" : "none";
  }

  // Browsers allow only a few WebGL contexts, so a chart that has left the page gives its own back.
  dispose() {
    if (this.root.isConnected) return;
    this.watchers.forEach((watcher) => watcher.disconnect());
    this.points = [];
    window.Plotly?.purge(this.plot);
  }
}

export default function ({ data, parentElement, setTriggerValue }) {
  const chart = parentElement.querySelector(".gap-chart")?.chart ?? new Chart(parentElement);
  chart.update(data, (id) => setTriggerValue("chosen", id));
  return () => setTimeout(() => chart.dispose());
}
