// A slider that reports during the drag, beside a box for an exact value.
//
// One value is in flight at a time: the next leaves when the page has drawn its answer, or after
// a short wait. So pictures follow as fast as they can be made, and the last position always wins.
const PATIENCE_MS = 350;

function build(root) {
  const box = document.createElement("div");
  box.className = "ml-slider";
  box.innerHTML = '<label><span></span><input type="text" autocomplete="off"></label><input type="range"><small></small>';
  root.appendChild(box);
  const [typed, range] = box.querySelectorAll("input");
  const self = { box, typed, range, sent: null, waiting: null, timer: null, dragging: false };

  const flush = () => {
    clearTimeout(self.timer);
    self.timer = null;
    if (self.waiting === null) return;
    self.sent = `${Date.now()}-${Math.random()}`;
    self.send("moved", { value: self.waiting, id: self.sent });
    self.waiting = null;
    self.timer = setTimeout(flush, PATIENCE_MS);
  };
  const propose = (value) => {
    self.waiting = value;
    if (self.timer === null) flush();
  };
  self.show = (value) => {
    range.value = value;
    typed.value = String(Number(value.toPrecision(10)));
    typed.removeAttribute("aria-invalid");
    box.querySelector("small").textContent = self.help;
    range.style.setProperty("--filled", `${(100 * (range.value - range.min)) / (range.max - range.min)}%`);
  };

  range.oninput = () => {
    self.show(Number(range.value));
    propose(Number(range.value));
  };
  range.onpointerdown = () => (self.dragging = true);
  range.onpointerup = range.onpointercancel = range.onblur = () => (self.dragging = false);
  typed.oninput = () => (self.typing = true);
  typed.onblur = () => (self.typing = false);
  typed.onchange = () => {
    self.typing = false;
    const text = typed.value.trim().replace("−", "-").replace(",", ".");
    if (text === "" || !Number.isFinite(Number(text))) {
      typed.setAttribute("aria-invalid", "true");
      box.querySelector("small").textContent = "That is not a number, so the last value stands.";
      return;
    }
    self.show(Number(text));
    propose(Number(text));
  };
  const onDrawn = () => (box.isConnected ? flush() : removeEventListener("ml-drawn", onDrawn));
  addEventListener("ml-drawn", onDrawn);
  return self;
}

export default function ({ parentElement, data, setStateValue }) {
  const self = (parentElement.slider ??= build(parentElement));
  const { box, typed, range } = self;
  self.send = setStateValue;
  self.help = data.help;
  box.querySelector("span").textContent = data.label;
  range.setAttribute("aria-label", data.label);
  typed.setAttribute("aria-label", `${data.label}, exact value`);
  Object.assign(range, { min: data.low, max: data.high, step: data.step });
  // An answer to an earlier position must not pull the thumb back.
  const settled = self.waiting === null && (self.sent === null || self.sent === data.seen);
  if (settled && !self.dragging && !self.typing) self.show(data.value);
}
