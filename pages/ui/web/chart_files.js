// A chart as a file for a slide: as it is zoomed, with its title, on white, whatever the theme.

const SLIDE = { width: 1280, height: 720 };
const PNG_SCALE = 2.5;
const INK = "#1b2430";

function setAxisTitles(layout, size) {
  for (const axis of [layout.xaxis, layout.yaxis, layout.yaxis2]) {
    if (axis?.title) axis.title.font = { size };
  }
}

function forSlide(plot, title) {
  const data = plot.data.map((trace) => ({ ...trace, line: trace.line && { ...trace.line, width: 1.3 * (trace.line.width ?? 2) } }));
  const layout = structuredClone(plot.layout);
  const { title: own, subtitle, legend } = layout.meta ?? {};
  if (legend) layout.showlegend = true;
  setAxisTitles(layout, 21);
  const legendRows = layout.showlegend === false ? 0 : Math.ceil(data.length / 5);
  const text = own ?? title.replace(/[\p{Cc}\ufffe\uffff]/gu, " ").replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const top = (subtitle ? 130 : 80) + 32 * legendRows + (layout.polar ? 70 : 0);
  Object.assign(layout, SLIDE, {
    paper_bgcolor: "white",
    plot_bgcolor: "white",
    font: { color: INK, family: "Arial, Helvetica, sans-serif", size: 20 },
    title: { text, font: { size: 28 }, x: 0.02, y: 1 - 34 / SLIDE.height, subtitle: subtitle && { text: subtitle, font: { size: 19 } } },
    margin: { l: 100, r: layout.yaxis2 ? 100 : 40, t: top, b: 80 },
  });
  return { data, layout };
}

async function save(self, format) {
  const figure = forSlide(self.plot, self.title);
  const name = figure.layout.title.text.replace(/&#?\w+;/g, " ").replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 80);
  await window.Plotly.downloadImage(figure, { format, ...SLIDE, scale: format === "png" ? PNG_SCALE : 1, filename: name || "chart" });
}

function saveButtons(self) {
  const box = document.createElement("div");
  box.className = "ml-save";
  for (const format of ["svg", "png"]) {
    const button = box.appendChild(document.createElement("button"));
    button.textContent = format.toUpperCase();
    button.title = `Download this chart as ${button.textContent}`;
    button.onclick = () => self.plot.data && save(self, format);
  }
  return box;
}

