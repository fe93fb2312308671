// Draws the figures of a report from the data in its page.
"use strict";

const ARRAYS = { uint8: Uint8Array, uint32: Uint32Array, float32: Float32Array, float64: Float64Array };
const FONT = { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#1d2733" };
const SOFT = "#5b6775";
const AXIS = { gridcolor: "#e9edf1", zerolinecolor: "#c3cad2", linecolor: "#8a95a1", showline: true, automargin: true, exponentformat: "power" };
// The part has a diagonal of 1, and lies in a cube of this half-width, which Plotly draws as 1 wide.
const REACH = 0.6;
// Plotly's camera sees 45° from top to bottom.
const HALF_VIEW = Math.tan(Math.PI / 8);
const ARROW = 0.09;
const KINDS = ["known", "excluded", "missing"];
// A lamp at the eye, so that what faces it has the colour of the scale.
const LIGHT = {
  flatshading: true,
  lightposition: { x: 0, y: 0, z: 1e5 },
  lighting: { ambient: 0.72, diffuse: 0.28, specular: 0.02, fresnel: 0, facenormalsepsilon: 0, vertexnormalsepsilon: 0 },
};

function unpacked(_, value) {
  if (!value || !value.base64) return value;
  const text = atob(value.base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new ARRAYS[value.dtype](bytes.buffer);
}

// The buttons are named, since Plotly's own choice may have one that uploads the figure.
const config = (buttons) => ({ responsive: true, displaylogo: false, modeBarButtons: [buttons] });
const xyz = ([x, y, z], size = 1) => ({ x: size * x, y: size * y, z: size * z });

// From so far that the part just fits the frame.
function camera(map, { eye, up, right }) {
  const [x, y, z] = map.points;
  const { clientWidth, clientHeight } = document.getElementById("map");
  let distance = 0.9; // Any nearer, and the perspective would distort it.
  for (let i = 0; i < x.length; i++) {
    const along = (axis) => axis[0] * x[i] + axis[1] * y[i] + axis[2] * z[i];
    const aside = Math.max(Math.abs(along(up)), (Math.abs(along(right)) * clientHeight) / clientWidth);
    distance = Math.max(distance, along(eye) + (1.25 * aside) / HALF_VIEW);
  }
  return { eye: xyz(eye, distance / (2 * REACH)), up: xyz(up), center: xyz([0, 0, 0]) };
}

// The directions x, y and z, from just outside a corner of the part.
function directions(map) {
  const corner = map.points.map((values) => values.reduce((a, b) => Math.min(a, b)) - 0.03);
  const tips = [0, 1, 2].map((axis) => corner.map((value, own) => value + ARROW * (own === axis)));
  const [x, y, z] = corner.map((start, own) => tips.flatMap((tip) => [start, tip[own], null]));
  return {
    lines: { type: "scatter3d", mode: "lines", x, y, z, line: { color: SOFT, width: 3 }, hoverinfo: "skip", showlegend: false },
    names: tips.map((tip, axis) => ({ ...xyz(tip), text: "xyz"[axis], showarrow: false, xshift: 7, yshift: 7, font: { color: SOFT } })),
  };
}

function drawPlot(id, { data, layout }) {
  for (const axis of ["xaxis", "yaxis", "yaxis2"]) {
    if (layout[axis]) layout[axis] = { ...AXIS, ...layout[axis] };
  }
  const style = { font: FONT, margin: { l: 56, r: 8, t: 12, b: 44 }, hoverlabel: { namelength: -1 } };
  return Plotly.newPlot(id, data, { ...style, ...layout }, config(["zoom2d", "pan2d", "resetScale2d", "toImage"]));
}

function hoverText(layer, vertex, kind) {
  const value = layer.values[vertex];
  let text = value < 1e4 ? value.toPrecision(4) : value.toExponential(3);
  if (kind !== "known") text = kind === "missing" ? "no result" : kind;
  else if (!Number.isFinite(value)) text = "infinite";
  else if (layer.isBound[vertex]) text = "at least " + text;
  return `Node ${layer.nodes[vertex]}: ${text}`;
}

// A trace for each kind of vertex. A face is of the last kind that any of its corners has.
function tracesOf(map, layer) {
  const [x, y, z] = map.points;
  const kinds = Uint8Array.from(layer.shades, (shade, vertex) => (Number.isNaN(shade) ? 2 - map.isExcluded[vertex] : 0));
  const text = Array.from(kinds, (kind, vertex) => hoverText(layer, vertex, KINDS[kind]));
  const shades = layer.shades.map((shade) => shade || 0);
  const scale = { colorscale: layer.stops, cmin: 0, cmax: 1, showscale: false };
  const common = { hoverinfo: "text", hoverlabel: { bgcolor: "white" }, showlegend: false };

  const dots = (name, kind) => {
    const of = (values) => values.filter((_, vertex) => kinds[vertex] === kind);
    const marker = { size: 3, ...(kind ? { color: map.colours[name] } : { color: of(shades), ...scale }) };
    return { ...common, type: "scatter3d", mode: "markers", x: of(x), y: of(y), z: of(z), text: of(text), marker };
  };
  const faces = (name, kind) => {
    const [a, b, c] = map.triangles;
    const isChosen = (_, face) => Math.max(kinds[a[face]], kinds[b[face]], kinds[c[face]]) === kind;
    const [i, j, k] = map.triangles.map((corner) => corner.filter(isChosen));
    const paint = kind ? { color: map.colours[name] } : { intensity: shades, ...scale };
    return { ...common, ...paint, ...LIGHT, type: "mesh3d", x, y, z, i, j, k, text };
  };
  return KINDS.map(map.triangles[0].length ? faces : dots).filter((trace) => (trace.i || trace.x).length);
}

function drawScale(layer) {
  const scale = document.getElementById("scale");
  const stops = layer.stops.map(([place, colour]) => `${colour} ${100 * place}%`);
  scale.querySelector(".ramp").style.background = `linear-gradient(to right, ${stops})`;
  scale.querySelector(".name").textContent = layer.name;
  const ticks = layer.ticks.map(([place, text]) => {
    const tick = Object.assign(document.createElement("span"), { textContent: text });
    tick.style.left = `${100 * place}%`;
    return tick;
  });
  scale.querySelector(".ticks").replaceChildren(...ticks);
}

// Numbers are drawn over the part wherever they lie, so those that face away are paler.
function marks(map, { eye }) {
  return map.spots.map((spot) => ({
    ...xyz(spot.at), text: String(spot.number), ax: 24, ay: -30, arrowhead: 6, arrowwidth: 1.2,
    arrowcolor: FONT.color, bordercolor: FONT.color, bgcolor: "white", borderpad: 3,
    opacity: spot.eye[0] * eye.x + spot.eye[1] * eye.y + spot.eye[2] * eye.z < 0 ? 0.35 : 1,
  }));
}

async function drawMap(map) {
  const element = document.getElementById("map");
  const start = camera(map, map.camera);
  const { lines, names } = directions(map);
  const notes = (view) => [...marks(map, view), ...names];
  const scene = { aspectmode: "manual", aspectratio: xyz([1, 1, 1]), dragmode: "orbit", camera: start, annotations: notes(start) };
  for (const axis of "xyz") scene[axis + "axis"] = { visible: false, showspikes: false, range: [-REACH, REACH] };
  const layout = { scene, font: FONT, margin: { l: 0, r: 0, t: 0, b: 0 } };
  const layerButtons = document.querySelectorAll("[data-layer]");

  function show(index) {
    drawScale(map.layers[index]);
    layerButtons.forEach((button, own) => button.setAttribute("aria-pressed", own === index));
    const buttons = ["orbitRotation", "pan3d", "zoom3d", "resetCameraLastSave3d", "toImage"];
    return Plotly.react(element, [...tracesOf(map, map.layers[index]), lines], layout, config(buttons));
  }

  await show(0);
  layerButtons.forEach((button, index) => button.addEventListener("click", () => show(index)));
  document.querySelectorAll("[data-spot]").forEach((button, index) => {
    button.addEventListener("click", () => Plotly.relayout(element, { "scene.camera": camera(map, map.spots[index]) }));
  });
  element.on("plotly_relayout", (change) => {
    const view = change["scene.camera"];
    if (view) Plotly.relayout(element, { "scene.annotations": notes(view) });
  });
}

async function drawAll() {
  const { map, plots } = JSON.parse(document.getElementById("data").textContent, unpacked);
  try {
    if (map) await drawMap(map);
  } finally {
    for (const [id, plot] of Object.entries(plots)) {
      await new Promise((resume) => setTimeout(resume)); // so that the page scrolls meanwhile
      await drawPlot(id, plot);
    }
  }
  document.body.dataset.drawn = "all";
}

drawAll();
