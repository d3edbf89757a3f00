// One run's maps: unpacking what _animation.py packed, and drawing it. Row 0 is at the bottom.
"use strict";
const atlas = JSON.parse(byId("atlas").textContent);
const INK = "#1b2733";

function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let n = 0; n < text.length; n++) bytes[n] = text.charCodeAt(n);
  return bytes;
}

function add(parent, tag, text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  return element;
}

class MapPanel {
  constructor(run) {
    Object.assign(this, run);
    const bits = bytesOf(run.sea);
    this.sea = Uint8Array.from({ length: run.nx * run.ny }, (_, n) => (bits[n >> 3] >> (7 - (n & 7))) & 1);
    this.aspect = (run.nx * run.cellKm[0]) / (run.ny * run.cellKm[1]);
    this.blockings = new Map();
    this.frame = 0;
    this.box = add(byId("panels"), "div");
    this.caption = add(this.box, "p");
    this.canvas = add(this.box, "canvas");
    this.canvas.width = Math.ceil(1200 * Math.min(1, this.aspect));
    this.canvas.height = Math.ceil(1200 / Math.max(1, this.aspect));
    this.readout = add(this.box, "p");
    this.raster = document.createElement("canvas");
    [this.dx, this.dy] = [this.canvas.width / run.nx, this.canvas.height / run.ny];
    this.coast = this.border((cell) => this.sea[cell]);
  }

  // For each cell, the place of its block in a frame.
  blocking(block) {
    if (!this.blockings.has(block)) {
      const across = Math.ceil(this.nx / block);
      const blockOf = (cell) =>
        Math.floor(cell / this.nx / block) * across + Math.floor((cell % this.nx) / block);
      const wet = new Uint8Array(across * Math.ceil(this.ny / block));
      this.sea.forEach((sea, cell) => (wet[blockOf(cell)] |= sea));
      let size = 0;
      const order = Int32Array.from(wet, (sea) => (sea ? size++ : -1));
      const places = Int32Array.from(this.sea, (_, cell) => order[blockOf(cell)]);
      this.blockings.set(block, { places, size });
    }
    return this.blockings.get(block);
  }

  async unpack() {
    for (const animation of Object.values(this.animations)) {
      const stream = new Blob([bytesOf(animation.data)]).stream().pipeThrough(new DecompressionStream("deflate"));
      const levels = new Uint8Array(await new Response(stream).arrayBuffer());
      const { places, size } = this.blocking(animation.block);
      for (let start = 0; start < levels.length; start += size) {
        for (let n = start + 1; n < start + size; n++) levels[n] += levels[n - 1];
      }
      Object.assign(animation, { levels, places, size, data: null });
    }
  }

  covers(date) {
    return this.dates[0] <= date && date <= this.dates.at(-1);
  }

  isConstant(layer) {
    return this.animations[layer]?.frames < this.dates.length;
  }

  // A function from a cell to its level in a frame.
  levels(key, frame = this.frame) {
    const animation = this.animations[key];
    if (!animation) return () => atlas.missing;
    const start = Math.min(frame, animation.frames - 1) * animation.size;
    return (cell) => animation.levels[start + animation.places[cell]];
  }

  point(x, y) {
    return [x * this.dx, (this.ny - y) * this.dy];
  }

  // The faces between cells of kind 0 and cells of kind 1.
  border(kind) {
    const path = new Path2D();
    const face = (x, y, toX, toY) => {
      path.moveTo(...this.point(x, y));
      path.lineTo(...this.point(toX, toY));
    };
    for (let y = 0, cell = 0; y < this.ny; y++) {
      for (let x = 0; x < this.nx; x++, cell++) {
        if (x && kind(cell) + kind(cell - 1) === 1) face(x, y, x, y + 1);
        if (y && kind(cell) + kind(cell - this.nx) === 1) face(x, y, x + 1, y);
      }
    }
    return path;
  }

  // One pixel a cell.
  paint(canvas, layer, frame = this.frame) {
    [canvas.width, canvas.height] = [this.nx, this.ny];
    canvas.style.background = atlas.land;
    const image = new ImageData(this.nx, this.ny);
    const [level, colours] = [this.levels(layer, frame), atlas.layers[layer].colours];
    for (let y = 0, cell = 0; y < this.ny; y++) {
      for (let x = 0, at = 4 * (this.ny - 1 - y) * this.nx; x < this.nx; x++, cell++, at += 4) {
        if (!this.sea[cell]) continue;
        const colour = colours[level(cell)] ?? [255, 255, 255];
        for (let n = 0; n < 3; n++) image.data[at + n] = colour[n];
        image.data[at + 3] = 255;
      }
    }
    canvas.getContext("2d").putImageData(image, 0, 0);
  }

  stroke(path, colour, width) {
    const pen = this.canvas.getContext("2d");
    Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineCap: "round" });
    pen.stroke(path);
  }

  write(text, x, y) {
    const pen = this.canvas.getContext("2d");
    Object.assign(pen, { font: "22px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
    Object.assign(pen, { strokeStyle: "#fffc", lineWidth: 5, lineJoin: "round", fillStyle: INK });
    const within = (value, margin, size) => Math.max(margin, Math.min(size - margin, value));
    const place = [within(x, 36, this.canvas.width), within(y, 16, this.canvas.height)];
    pen.strokeText(text, ...place);
    pen.fillText(text, ...place);
  }

  draw(layer) {
    const pen = this.canvas.getContext("2d");
    const { width, height } = this.canvas;
    this.paint(this.raster, layer);
    Object.assign(pen, { fillStyle: atlas.land, imageSmoothingEnabled: false });
    pen.fillRect(0, 0, width, height);
    pen.drawImage(this.raster, 0, 0, width, height);
    const lines = new Path2D();
    for (const [, points] of this.graticule) {
      points.forEach(([x, y], n) => lines[n ? "lineTo" : "moveTo"](...this.point(x, y)));
    }
    this.stroke(lines, "#78848f99", 1.5);
    this.stroke(this.coast, INK, 2);
    if (this.animations.ice) {
      const ice = this.levels("ice");
      const edge = this.border((cell) => (this.sea[cell] ? +(ice(cell) >= atlas.top / 2) : NaN));
      this.stroke(edge, INK, 8);
      this.stroke(edge, atlas.iceEdge, 5);
    }
    if (this.animations[`${layer}x`]) this.drawArrows(layer);
    for (const [label, [start]] of this.graticule) this.write(label, ...this.point(...start));
    this.drawRuler();
    if (!this.animations[layer]) this.write("Not in this run", width / 2, height / 2);
  }

  drawArrows(layer) {
    const { block } = this.animations[`${layer}x`];
    const parts = [this.levels(`${layer}x`), this.levels(`${layer}y`)];
    const longest = 1.2 * block * Math.min(this.dx, this.dy);
    const path = new Path2D();
    for (let y = block >> 1; y < this.ny; y += block) {
      for (let x = block >> 1; x < this.nx; x += block) {
        const cell = y * this.nx + x;
        const levels = parts.map((part) => part(cell));
        if (!this.sea[cell] || levels.includes(atlas.missing)) continue;
        const [u, v] = levels.map((level) => (2 * level) / atlas.top - 1);
        const [length, angle] = [longest * Math.sqrt(Math.hypot(u, v)), Math.atan2(-v, u)];
        if (!length) continue;
        const from = ([a, b], by, turn) => [a + by * Math.cos(angle + turn), b + by * Math.sin(angle + turn)];
        const tip = from(this.point(x + 0.5, y + 0.5), length / 2, 0);
        const barb = Math.min(12, length / 2);
        for (const end of [from(tip, -length, 0), from(tip, -barb, 0.5), from(tip, -barb, -0.5)]) {
          path.moveTo(...tip);
          path.lineTo(...end);
        }
      }
    }
    this.stroke(path, "#fff", 5);
    this.stroke(path, INK, 2.2);
  }

  drawRuler() {
    const most = (this.nx * this.cellKm[0]) / 5;
    const power = 10 ** Math.floor(Math.log10(most));
    const km = power * ([5, 2].find((step) => step * power <= most) ?? 1);
    const length = (km / this.cellKm[0]) * this.dx;
    const ruler = new Path2D(`M${this.canvas.width - 30} 56h${-length}`);
    this.stroke(ruler, "#fffc", 8);
    this.stroke(ruler, INK, 4);
    this.write(`${+km.toPrecision(1)} km`, this.canvas.width - 30 - length / 2, 36);
  }

  // The value under the pointer, in words.
  read(layer) {
    if (!this.pointer) return "";
    const [x, y] = [this.nx, this.ny].map((size, n) =>
      Math.max(0, Math.min(size - 1, Math.floor(this.pointer[n] * size))));
    const { values, units } = atlas.layers[layer];
    const value = values[this.levels(layer)(y * this.nx + x)];
    const text = value ? `${value} ${units}` : "no value";
    return `Cell x ${x}, y ${y}: ${this.sea[y * this.nx + x] ? text : "land"}`;
  }
}
