// Leaflet layers that draw thousands of things straight on the canvas. A marker each would take
// seconds.
(() => {
  const NAMES_BELOW_M_PER_PX = 1.7;
  const SAME_NAME_PX = 260;
  const FONT = '"Source Sans", "Segoe UI", Helvetica, Arial, sans-serif';

  const latLng = ([lon, lat]) => [lat, lon];
  const metresPerPx = (map) =>
    40075017 * Math.cos(map.getCenter().lat * Math.PI / 180) / 256 / 2 ** map.getZoom();
  // The same as `dot_scale` in reports/shapes.py.
  const dotScale = (map) => Math.min(Math.max((1 / metresPerPx(map) / 0.3) ** 0.6, 0.45), 2);

  const CanvasLayer = L.Path.extend({
    initialize(data) {
      this.data = data;
      L.setOptions(this, { interactive: false });
    },
    _project() {
      this._pxBounds = L.bounds([-1e9, -1e9], [1e9, 1e9]);
    },
    _update() {
      if (this._map) this._updatePath();
    },
    _updatePath() {
      if (!this._renderer._drawing) return;
      const pen = this._renderer._ctx;
      pen.save();
      pen.setLineDash([]);
      Object.assign(pen, { globalAlpha: 1, textAlign: "center", textBaseline: "middle", lineJoin: "round" });
      this.draw(pen);
      pen.restore();
    },
    pixel(point) {
      return this._map.latLngToLayerPoint(latLng(point));
    },
  });

  // Corners, in radii from the centre.
  const POLYGONS = {
    square: [[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]],
    diamond: [[0, -1.25], [1.25, 0], [0, 1.25], [-1.25, 0]],
    triangle: [[0, -1.35], [1.25, 0.9], [-1.25, 0.9]],
  };

  function trace(pen, shape, { x, y }, r) {
    if (shape === "cross") {
      pen.moveTo(x - r, y - r); pen.lineTo(x + r, y + r);
      pen.moveTo(x - r, y + r); pen.lineTo(x + r, y - r);
    } else if (POLYGONS[shape]) {
      POLYGONS[shape].forEach(([dx, dy], k) => pen[k ? "lineTo" : "moveTo"](x + dx * r, y + dy * r));
      pen.closePath();
    } else {
      pen.moveTo(x + r, y);
      pen.arc(x, y, r, 0, 2 * Math.PI);
    }
  }

  const Dots = CanvasLayer.extend({
    draw(pen) {
      const { colour, shape, radii, points } = this.data;
      const scale = dotScale(this._map);
      pen.beginPath();
      points.forEach((point, k) => trace(pen, shape, this.pixel(point), radii[k % radii.length] * scale));
      const filled = shape !== "ring" && shape !== "cross";
      Object.assign(pen, { fillStyle: colour, strokeStyle: filled ? "#fff" : colour, lineWidth: 1.5 * scale });
      if (!filled || radii[0] > 2) pen.stroke();
      if (filled) pen.fill();
    },
  });

  // Numbered badges, from rows of { text, point, colour }. Where two collide, the first is drawn.
  const Numbers = CanvasLayer.extend({
    draw(pen) {
      pen.font = `700 11px ${FONT}`;
      this.placed = [];
      for (const { text, point, colour } of this.data) {
        const { x, y } = this.pixel(point);
        const half = Math.max(pen.measureText(text).width / 2 + 3, 8);
        if (this.placed.some((other) => Math.abs(other.x - x) < other.half + half && Math.abs(other.y - y) < 16)) continue;
        this.placed.push({ text, x, y, half });
        pen.beginPath();
        pen.roundRect(x - half, y - 8, 2 * half, 16, 8);
        Object.assign(pen, { fillStyle: "#fff", strokeStyle: colour, lineWidth: 2 });
        pen.fill();
        pen.stroke();
        pen.fillStyle = "#1b2a38";
        pen.fillText(text, x, y + 0.5);
      }
    },
  });

  // Each street's name beside it, from { streets, names }, once the map is zoomed in.
  const StreetNames = CanvasLayer.extend({
    draw(pen) {
      this.placed = [];
      if (this.hidden || metresPerPx(this._map) > NAMES_BELOW_M_PER_PX) return;
      Object.assign(pen, { font: `600 11px ${FONT}`, fillStyle: "#43535f", strokeStyle: "#fbfcfd", lineWidth: 3 });
      const corner = this._map.containerPointToLayerPoint([0, 0]);
      const view = L.bounds(corner, corner.add(this._map.getSize()));
      this.data.names.forEach((name, row) => {
        const label = name && this.label(pen, name, this.data.streets[row], view);
        if (!label || this.placed.some((other) => collide(label, other))) return;
        this.placed.push(label);
        pen.save();
        pen.translate(label.centre.x, label.centre.y);
        pen.rotate(label.angle);
        pen.strokeText(name, 0, 0);
        pen.fillText(name, 0, 0);
        pen.restore();
      });
    },
    label(pen, name, line, view) {
      const [start, end] = [this.pixel(line[0]), this.pixel(line.at(-1))].sort((a, b) => a.x - b.x);
      const length = start.distanceTo(end);
      if (length < 12 || !view.contains(start)) return null;
      const along = L.point((end.x - start.x) / length, (end.y - start.y) / length);
      const centre = start.add(end).divideBy(2).add([along.y * 11, -along.x * 11]);
      const steps = Math.ceil(pen.measureText(name).width / 20);
      const spots = Array.from({ length: 2 * steps + 1 }, (_, k) => centre.add(along.multiplyBy((k - steps) * 10)));
      return spots.every((spot) => view.contains(spot)) && { name, centre, spots, angle: Math.atan2(along.y, along.x) };
    },
  });

  function collide(a, b) {
    const apart = a.centre.distanceTo(b.centre);
    if (a.name === b.name && apart < SAME_NAME_PX) return true;
    return apart < 5 * (a.spots.length + b.spots.length) + 14
      && a.spots.some((spot) => b.spots.some((other) => spot.distanceTo(other) < 14));
  }

  window.gapLayers = { Dots, Numbers, StreetNames, dotScale, latLng };
})();
