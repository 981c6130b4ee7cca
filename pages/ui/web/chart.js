// A Plotly chart that is updated in place, so that the zoom and hidden traces survive.
function loadPlotly() {
  return (window.mainlobePlotly ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = new URL("mainlobe/plotly.min.js", document.baseURI);
    script.onload = () => resolve(window.Plotly);
    script.onerror = reject;
    document.head.appendChild(script);
  }));
}

function build(root) {
  const plot = document.createElement("div");
  plot.className = "ml-chart";
  plot.setAttribute("role", "figure");
  const self = { plot, zoom: {}, busy: false, stale: false };
  const frame = root.appendChild(document.createElement("div"));
  frame.className = "ml-frame";
  frame.append(plot, saveButtons(self));
  const isResized = () => plot.clientWidth !== self.width || plot.clientHeight !== self.height;
  new ResizeObserver(() => plot.data && isResized() && draw(self)).observe(plot);
  return self;
}

function reset(self) {
  self.zoom = {};
  self.resets = (self.resets ?? 0) + 1;
  draw(self);
}

async function draw(self) {
  self.stale = true;
  if (self.busy) return;
  self.busy = true;
  try {
    const Plotly = await loadPlotly();
    while (self.stale && self.plot.isConnected) {
      self.stale = false;
      await paint(self, Plotly);
    }
  } finally {
    self.busy = false;
  }
}

async function paint(self, Plotly) {
  const { plot } = self;
  const { data: traces, layout } = JSON.parse(self.figure);
  const { color, fontFamily, fontSize } = getComputedStyle(plot);
  self.width = plot.clientWidth;
  self.height = plot.clientHeight;
  Object.assign(layout, {
    width: self.width || undefined,
    height: self.height || undefined,
    font: { color, family: fontFamily, size: parseFloat(fontSize) },
    modebar: { bgcolor: "rgba(0,0,0,0)", color: "#8a929e", activecolor: color, orientation: "v" },
    uirevision: `${self.view}-${self.resets}`,
  });
  setAxisTitles(layout, layout.font.size);
  // Lines grow with the type, on a projector.
  const weight = Math.max(layout.font.size / 15, 1);
  for (const { line } of traces) if (line?.width) line.width *= weight;
  if (layout.legend) layout.legend.font = { size: 0.9 * layout.font.size };
  if (innerWidth < 640 && layout.legend) layout.legend.x = -0.15;
  if (self.pick) layout.hoverdistance = 30;
  // Plotly would drop the user's zoom whenever the figure's own range changes.
  for (const [axis, range] of Object.entries(self.zoom)) {
    if (layout[axis]) Object.assign(layout[axis], { range, autorange: false });
  }
  const first = !plot.data;
  const home = { name: "Reset the view", icon: Plotly.Icons.home, click: () => reset(self) };
  self.config ??= { displaylogo: false, doubleClick: false, showTips: false, modeBarButtons: [["zoom2d", "pan2d", home]] };
  await Plotly.react(plot, traces, layout, self.config);
  if (first) {
    plot.on("plotly_doubleclick", () => reset(self));
    plot.on("plotly_click", ({ points: [point] }) => {
      if (!self.pick || point.data.meta !== "elements") return;
      self.pick(point.customdata ?? point.pointNumber + 1);
    });
    plot.on("plotly_relayout", (change) => {
      for (const axis of ["xaxis", "yaxis"]) {
        const moved = Object.keys(change).some((key) => key.startsWith(`${axis}.range`));
        if (moved) self.zoom[axis] = [...plot.layout[axis].range];
      }
    });
  }
  plot.dataset.drawn = Number(plot.dataset.drawn ?? 0) + 1;
}

export default function ({ parentElement, data, setStateValue }) {
  const self = (parentElement.chart ??= build(parentElement));
  const fill = (figure) => {
    const colour = getComputedStyle(self.plot).color;
    const changed = self.figure !== figure || self.colour !== colour;
    Object.assign(self, { figure, colour });
    if (changed) return draw(self);
  };
  if (data.slot) (window.mainlobeSlots ??= {})[data.slot] = fill;
  if (self.figure && data.slot && window.mainlobeDrag?.isAheadOf(data.seen)) return;

  if (self.view !== data.view) self.zoom = {};
  self.view = data.view;
  self.title = data.title;
  self.pick = data.picks && ((value) => setStateValue("moved", { value, id: `${Date.now()}-${Math.random()}` }));
  self.plot.classList.toggle("picks", data.picks);
  self.plot.style.setProperty("--height", data.height ? `${data.height}px` : "var(--fitted)");
  self.plot.classList.toggle("fitted", !data.height);
  self.plot.setAttribute("aria-label", data.title);
  if (data.paces) {
    window.mainlobeLive = JSON.parse(data.live);
    // The sliders are told first, so that the server works on the next value while this is drawn.
    dispatchEvent(new Event("ml-drawn"));
  }
  fill(data.figure);
  return () => setTimeout(() => self.plot.isConnected || window.Plotly?.purge(self.plot));
}
