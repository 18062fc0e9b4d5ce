// Draws scenes on the Folium maps. `leaflet.py` calls gapMap.show() whenever a scene changes;
// the streets and sites are fetched once.
(() => {
  const REACH_PX = 16;
  const latLng = ([lon, lat]) => [lat, lon];
  const text = (content) => Object.assign(document.createElement("div"), { textContent: content });

  // The same as `dot_scale` in present/shapes.py.
  function dotScale(map) {
    const metresPerPx = 40075017 * Math.cos(map.getCenter().lat * Math.PI / 180) / 256 / 2 ** map.getZoom();
    return Math.min(Math.max((1 / metresPerPx / 0.3) ** 0.6, 0.45), 2);
  }

  // Thousands of marks as one canvas layer: a Leaflet marker each would take seconds.
  const Dots = L.Path.extend({
    initialize(layer) {
      this.layer = layer;
      L.setOptions(this, { interactive: false });
    },
    _project() {
      this.pixels = this.layer.points.map((point) => this._map.latLngToLayerPoint(latLng(point)));
      this._pxBounds = L.bounds([-1e9, -1e9], [1e9, 1e9]);
    },
    _update() {
      if (this._map) this._updatePath();
    },
    _updatePath() {
      if (!this._renderer._drawing) return;
      const { colour, shape, radii } = this.layer;
      const [pen, scale] = [this._renderer._ctx, dotScale(this._map)];
      pen.beginPath();
      this.pixels.forEach(({ x, y }, k) => {
        const r = radii[k % radii.length] * scale;
        if (shape === "cross") {
          pen.moveTo(x - r, y - r); pen.lineTo(x + r, y + r);
          pen.moveTo(x - r, y + r); pen.lineTo(x + r, y - r);
        } else {
          pen.moveTo(x + r, y);
          pen.arc(x, y, r, 0, 2 * Math.PI);
        }
      });
      const disc = shape === "disc";
      Object.assign(pen, { globalAlpha: 1, fillStyle: colour, strokeStyle: disc ? "#fff" : colour });
      pen.lineWidth = 1.5 * scale;
      pen.setLineDash([]);
      if (!disc || radii[0] > 2) pen.stroke();
      if (disc) pen.fill();
    },
  });

  class Pane {
    constructor(map, tiles) {
      Object.assign(this, { map, tips: new Map(), layers: L.layerGroup().addTo(map) });
      map.attributionControl.setPrefix(false);
      L.control.scale({ imperial: false, maxWidth: 70 }).addTo(map);
      if (tiles) L.tileLayer(tiles.url, { ...tiles, opacity: 0.45, maxNativeZoom: 19, maxZoom: 21 }).addTo(map);
      this.title = map.getContainer().appendChild(text(""));
      this.title.className = "gap-map-title";
      this.tooltip = L.tooltip({ direction: "top", offset: [0, -6], className: "gap-map-tip" });
      map.on("zoomend", () => this.layers.eachLayer((layer) => this.restyle(layer)));
      map.on("mousemove", (event) => this.hover(event));
      map.on("mouseout", () => this.tooltip.remove());
      map.on("click", (event) => this.click(event));
    }

    show(scene) {
      this.title.textContent = scene.title;
      this.map.getContainer().ariaLabel = scene.title;
      const content = JSON.stringify(scene.layers) + state.ground.url;
      if (content === this.content) return;
      this.content = content;
      this.tips = new Map();
      this.layers.clearLayers();
      for (const layer of [...state.ground.backdrop, ...scene.layers]) this.add(layer);
    }

    add(layer) {
      if (layer.points) {
        layer.tips.forEach((tip, k) => this.tips.set(String(layer.points[k]), { tip, point: layer.points[k] }));
        this.layers.addLayer(new Dots(layer));
        return;
      }
      const lines = (layer.lines ?? layer.rows.map((row) => state.ground.streets[row])).map((line) => line.map(latLng));
      const style = { color: layer.colour, interactive: false, width: layer.width, fillOpacity: 0.15 };
      const drawn = layer.filled ? L.polygon(lines.map((ring) => [ring]), style) : L.polyline(lines, style);
      this.layers.addLayer(this.restyle(drawn));
    }

    restyle(layer) {
      return layer.options.width ? layer.setStyle({ weight: layer.options.width * dotScale(this.map) }) : layer;
    }

    // The site near a pixel. One that holds bins wins over an empty one about as close.
    siteAt(pixel) {
      const candidates = state.ground.sites.length ? state.ground.sites : [...this.tips.values()];
      let best = null;
      for (const site of candidates) {
        const tip = this.tips.get(String(site.point))?.tip;
        const gap = this.map.latLngToContainerPoint(latLng(site.point)).distanceTo(pixel) * (tip ? 0.6 : 1);
        if (gap < (best?.gap ?? REACH_PX) && (tip || state.clickable)) best = { ...site, gap, tip: tip ?? [site.name] };
      }
      return best;
    }

    hover(event) {
      const site = state.ground && !state.drawing && this.siteAt(event.containerPoint);
      this.map.getContainer().style.cursor = state.drawing ? "crosshair" : site ? "pointer" : "";
      if (!site) return this.tooltip.remove();
      return this.tooltip.setLatLng(latLng(site.point)).setContent(text(site.tip.join("\n"))).addTo(this.map);
    }

    click(event) {
      if (state.drawing) return state.drawing.add(event.latlng, this.map);
      const site = state.ground && state.clickable && this.siteAt(event.containerPoint);
      return site?.id && send({ site: site.id });
    }
  }

  // An outline, a click for each corner. A click on its first or last corner closes it.
  class Drawing {
    constructor() {
      this.corners = [];
      this.layers = state.panes.map(({ map }) => L.layerGroup().addTo(map));
    }

    add(corner, map) {
      const near = (other) =>
        map.latLngToContainerPoint(other).distanceTo(map.latLngToContainerPoint(corner)) < 12;
      if (![this.corners[0], this.corners.at(-1)].some((other) => other && near(other))) {
        this.corners.push(corner);
      } else if (this.corners.length >= 3) {
        send({ outline: this.corners.splice(0).map((each) => each.wrap()).map(({ lng, lat }) => [lng, lat]) });
      }
      const style = { color: "#8e2468", interactive: false, weight: 2 };
      for (const layers of this.layers) {
        layers.clearLayers().addLayer(L.polygon(this.corners, style));
        this.corners.forEach((each, k) => layers.addLayer(L.circleMarker(each, { ...style, radius: k ? 3 : 8 })));
      }
    }

    remove() {
      this.layers.forEach((layers) => layers.remove());
    }
  }

  const state = { panes: null, ground: null, drawing: null, latest: null, shown: 0 };
  const send = (value) => window.Streamlit.setComponentValue({ ...value, at: Date.now() });

  // Frames the area, until the user moves the map.
  function frame() {
    const [west, south, east, north] = state.extent;
    state.panes.forEach(({ map }) => map.invalidateSize({ pan: false }));
    state.panes[0].map.fitBounds([[south, west], [north, east]], { animate: false, padding: [6, 6] });
  }

  function start(tiles) {
    const maps = [window.map_div, window.map_div2].filter((map) => map instanceof L.Map);
    state.panes = maps.map((map) => new Pane(map, tiles));
    for (const name of ["pointerdown", "wheel", "keydown"]) {
      addEventListener(name, () => { state.touched = true; }, { capture: true, passive: true });
    }
    const sizes = new ResizeObserver(() =>
      state.extent && !state.touched ? frame() : maps.forEach((map) => map.invalidateSize()));
    sizes.observe(maps[0].getContainer());
  }

  async function fetchGround(url) {
    const reply = url ? await fetch(url).catch(() => null) : new Response("{}");
    if (reply?.ok) return { url, streets: [], sites: [], backdrop: [], ...(await reply.json()) };
    await new Promise((resume) => setTimeout(resume, 2000));
    return state.latest.ground === url ? fetchGround(url) : null;
  }

  async function show(encoded) {
    const bytes = Uint8Array.from(atob(encoded), (letter) => letter.charCodeAt(0));
    const view = (state.latest = JSON.parse(new TextDecoder().decode(bytes)));
    if (!state.panes) start(view.tiles);
    if (state.fetching?.url !== view.ground) state.fetching = { url: view.ground, ground: fetchGround(view.ground) };
    const ground = await state.fetching.ground;
    if (view !== state.latest) return;
    Object.assign(state, { ground, clickable: view.clickable });
    if (String(view.extent) !== String(state.extent)) {
      Object.assign(state, { extent: view.extent, touched: false });
      frame();
    }
    if (view.drawing !== Boolean(state.drawing)) {
      state.drawing?.remove();
      state.drawing = view.drawing ? new Drawing() : null;
    }
    state.panes.forEach((pane, k) => pane.show(view.scenes[k]));
    state.shown += 1;
  }

  window.gapMap = { show, state };
})();
