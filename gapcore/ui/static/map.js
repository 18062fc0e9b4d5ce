// Draws scenes on the Folium maps. `leaflet.py` calls gapMap.show() whenever a scene changes;
// the streets and sites are fetched once.
(() => {
  const REACH_PX = 16;
  const { Dots, Numbers, StreetNames, dotScale, latLng } = window.gapLayers;
  const text = (content) => Object.assign(document.createElement("div"), { textContent: content });

  class Pane {
    constructor(map, tiles) {
      Object.assign(this, { map, tips: new Map(), layers: L.layerGroup().addTo(map) });
      map.attributionControl.setPrefix(false);
      L.control.scale({ imperial: false, maxWidth: 90 }).addTo(map);
      if (tiles) this.addTiles(tiles);
      this.title = map.getContainer().appendChild(text(""));
      this.title.className = "gap-map-title";
      this.tooltip = L.tooltip({ direction: "top", offset: [0, -6], className: "gap-map-tip" });
      map.on("zoomend", () => this.layers.eachLayer((layer) => this.restyle(layer)));
      map.on("mousemove", (event) => this.hover(event));
      // Leaflet sends the map no mouseout from a canvas.
      map.getContainer().addEventListener("pointerleave", () => this.tooltip.remove());
      map.on("movestart", () => this.tooltip.remove());
      map.boxZoom.disable(); // Shift adds a site to the selection
      map.on("click", (event) => this.click(event));
    }

    addTiles({ url, credit, link }) {
      const named = Object.assign(document.createElement(link ? "a" : "span"), { textContent: credit });
      const attribution = Object.assign(named, link && { href: link, target: "_blank" }).outerHTML;
      const tiles = L.tileLayer(url, { attribution, opacity: 0.45, maxNativeZoom: 19, maxZoom: 21 });
      // Tiles bring street names of their own.
      tiles.addTo(this.map).once("tileload", () => {
        this.tiled = true;
        if (this.names) Object.assign(this.names, { hidden: true }).redraw();
      });
    }

    show(scene, regions) {
      this.title.textContent = scene.title;
      this.map.getContainer().ariaLabel = scene.title;
      const content = JSON.stringify([scene.layers, regions, state.ground.url]);
      if (content === this.content) return;
      this.content = content;
      this.tips = new Map();
      this.tooltip.remove();
      this.layers.clearLayers();
      this.regions = [...regions].sort((a, b) => a.chosen - b.chosen).map((region) => this.addRegion(region));
      for (const layer of [...state.ground.backdrop, ...scene.layers]) this.add(layer);
      this.names = Object.assign(new StreetNames(state.ground), { hidden: this.tiled });
      const badges = scene.layers.flatMap(({ numbers = [], points, colour }) =>
        numbers.map((number, k) => ({ text: String(number), point: points[k], colour })));
      this.numbers = new Numbers(badges.filter((badge) => badge.text).sort((a, b) => parseInt(a.text) - parseInt(b.text)));
      this.layers.addLayer(this.names).addLayer(this.numbers);
    }

    addRegion({ id, rings, colour, tip, chosen }) {
      const style = { color: chosen ? "#1b2a38" : "#fff", weight: chosen ? 3 : 1, fillColor: colour, fillOpacity: 0.85 };
      const shape = L.polygon(rings.map((ring) => ring.map(latLng)), { ...style, interactive: false });
      this.layers.addLayer(shape);
      return { region: id, tip, shape };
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

    // The site, or else the region, under the pointer.
    targetAt({ containerPoint, layerPoint }) {
      if (!state.ground || state.drawing) return null;
      return this.siteAt(containerPoint) ?? this.regions?.find(({ shape }) => shape._containsPoint(layerPoint));
    }

    hover(event) {
      // A tap sends a mousemove too, after the finger has left.
      const target = !state.touch && this.map.getContainer().matches(":hover") && this.targetAt(event);
      this.map.getContainer().style.cursor = state.drawing ? "crosshair" : target ? "pointer" : "";
      this.showTip(target, event);
    }

    showTip(target, { latlng, containerPoint }) {
      this.tooltip.remove();
      if (!target) return;
      this.tooltip.getElement()?.style.removeProperty("translate");
      this.tooltip.setLatLng(target.point ? latLng(target.point) : latlng).setContent(text(target.tip.join("\n")));
      const element = this.tooltip.addTo(this.map).getElement();
      // Kept inside the map, which would clip it.
      const [tip, frame] = [element, this.map.getContainer()].map((each) => each.getBoundingClientRect());
      const across = Math.max(frame.left + 4 - tip.left, 0) + Math.min(frame.right - 4 - tip.right, 0);
      element.style.translate = `${across}px ${containerPoint.y < tip.height + 24 ? tip.height + 28 : 0}px`;
    }

    click(event) {
      const target = this.targetAt(event);
      if (state.drawing) state.drawing.add(event.latlng, this.map);
      else if (state.clickable && target?.id) send({ site: target.id, shift: event.originalEvent.shiftKey });
      else if (state.clickable && target?.region) send({ region: target.region });
      else this.showTip(target, event);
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
    for (const name of ["pointerdown", "pointermove"]) {
      addEventListener(name, ({ pointerType }) => { state.touch = pointerType === "touch"; }, { capture: true });
    }
    const sizes = new ResizeObserver(() =>
      state.extent && !state.touched ? frame() : maps.forEach((map) => map.invalidateSize()));
    sizes.observe(maps[0].getContainer());
  }

  async function fetchGround(url) {
    const reply = url ? await fetch(url).catch(() => null) : new Response("{}");
    if (reply?.ok) return { url, streets: [], names: [], sites: [], backdrop: [], ...(await reply.json()) };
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
    state.panes.forEach((pane, k) => pane.show(view.scenes[k], view.regions));
    state.shown += 1;
  }

  window.gapMap = { show, state };
})();
